"""Grades in which "different" marks another publication, and a cataloguer's habit is "close"."""
