"""The elephant-trunk robot: seven universal joints and a camera, on a mobile base."""
