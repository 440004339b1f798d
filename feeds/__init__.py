"""Vendor collections, and the feeds that fetch their files on a schedule."""
