"""A record as the library system has it, as pure functions.

`numbering`, `record_numbers` and `marks` say how it is known there, and `substance` what counts as
a difference.
"""
