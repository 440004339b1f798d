"""Matching rules and the engine that applies them.

`rule` is a rule as a value, `models` stores one, `engine` runs one, and `evidence` is its answer.
"""
