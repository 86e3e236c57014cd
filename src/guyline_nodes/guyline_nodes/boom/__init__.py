"""The nodes of a RoboCrane on a boom."""
