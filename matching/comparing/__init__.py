"""Grading how far two records agree on one element: same, close, different or missing."""
