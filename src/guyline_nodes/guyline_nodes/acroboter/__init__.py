"""The nodes of an ACROBOTER."""
