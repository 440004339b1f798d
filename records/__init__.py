"""Catalogue records as plain Python values: the model, file formats, selectors and normalisers.

Nothing here imports Django.
"""
