"""The nodes of the rescue robot: a cable robot's, with a deployment sequence, a map and a daughter robot."""
