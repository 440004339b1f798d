"""Grading how far two records agree on one element: same, close, different or missing.

`elements` names every comparison. `titles`, `names`, `particulars` and `version` grade what is
written; `habits` grades the same elements allowing for how cataloguers differ; `materials` holds
what only music, recordings, maps, serials or articles have; `identity` says what identifies.
"""
