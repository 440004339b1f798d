"""Matching rules and the engine that applies them.

`rules` has a rule as a value, `models` stores one, and `engine` runs one with the `comparisons`.
`evaluation` measures how well it does. `rule` is the public path to the value types.
"""
