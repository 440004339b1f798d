"""Title lists: tables in CSV, KBART or Excel files, and the brief records made from their rows.

`tables` opens a file of either kind, `columns` says what its headings mean, `brief` makes a record
of a row, and `reading` does all three for a file or an archive.
"""
