"""Each record's number in the library system, and the version of it that the system has."""
