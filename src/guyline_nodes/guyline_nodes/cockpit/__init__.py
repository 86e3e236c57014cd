"""The nodes that make a cable robot a vehicle simulator."""
