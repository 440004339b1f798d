"""What every app needs and no cataloguer sees."""
