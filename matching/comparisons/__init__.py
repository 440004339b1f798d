"""Grading how far two records agree on one element: same, close, different or missing.

`elements` names every comparison, and each has one grader, in the file named for it. `materials`
holds what only music, recordings, maps, serials or articles have. `identity` says what identifies a
match, and `later_versions` when two records are one record at two times.
"""
