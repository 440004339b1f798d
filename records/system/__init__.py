"""A record as the library system and Dovetail each have it, as pure functions.

`numbering` says where the system keeps its number, and `substance` what counts as a difference.
`merging` brings two sides' changes together, through `descriptions` and `items`.
"""
