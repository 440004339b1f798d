"""The connection to the library system, and what has been sent to it."""
