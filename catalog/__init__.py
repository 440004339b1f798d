"""The catalogue: stored records, their versions, and the indexes that matching looks in.

`writer.write` is the only function that changes any of them.
"""
