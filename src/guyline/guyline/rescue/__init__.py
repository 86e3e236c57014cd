"""The deployable search-and-rescue robot: a cable robot whose platform translates under poles on trucks."""
