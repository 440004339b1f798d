"""Character encodings: MARC-8, and working out which encoding a record is really in."""
