"""Recording a running robot, and playing a recording back."""
