"""The ACROBOTER: a payload that hangs from a ceiling robot, carried without swing."""
