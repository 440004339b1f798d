"""Staying in step with the library system, which owns the catalogue.

`refresh` follows what the system has, and `waiting` is what it lacks. `koha` and `oai` are the live
links, behind `connection`.
"""
