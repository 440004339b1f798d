"""Searching the catalogue: `ccl` parses a query, `resolving` applies the indexes to it, `sql`
turns the result into one SELECT, and `results` counts, sorts and pages.
"""
