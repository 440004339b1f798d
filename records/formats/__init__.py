"""File formats, a module each.

A format recognises the head of a file, splits the file into pieces, parses one piece at a time
(so damage stays in its piece) and serialises a record. `records.reading` and `records.writing`
hold the tables that name them.
"""
