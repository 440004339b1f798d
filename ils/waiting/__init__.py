"""What waits to go back: the difference between the catalogue and what the system has."""
