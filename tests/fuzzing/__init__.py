"""Seeded fuzzing of Dovetail's own parsers. CONTRIBUTING.md says how to run it.

`seeds` holds valid inputs, `mutations` damages them, `properties` says what must hold of any input,
and `targets` puts the three together for each parser.
"""
