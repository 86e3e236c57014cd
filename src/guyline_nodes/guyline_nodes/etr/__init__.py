"""The nodes of the elephant-trunk robot."""
