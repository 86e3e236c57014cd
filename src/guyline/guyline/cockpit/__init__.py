"""A cable robot as a vehicle simulator: canned rides, vehicle models and motion cueing."""
