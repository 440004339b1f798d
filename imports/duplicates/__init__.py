"""Duplicates already in the catalogue: finding groups, deciding on them, merging and undoing."""
