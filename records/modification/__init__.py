"""Modification templates: steps that change each incoming record before it is matched.

`step` says what a step is, `checking` what is wrong with one, `actions` what it does and
`template` runs them in order. `wording` puts a step into words for the editor.
"""
