"""A feed's run: `noticing` files, `taking` them in the order of `names`, `approving`, `forwarding`.

`running` ties these together. `configuring` and `sources` set a feed up, and `standing` and
`digest` tell how it is doing.
"""
