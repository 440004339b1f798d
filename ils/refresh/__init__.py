"""Following the library system's records by number, from a file or a live link."""
