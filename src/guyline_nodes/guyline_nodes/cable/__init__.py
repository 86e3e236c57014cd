"""The nodes of any cable robot."""
