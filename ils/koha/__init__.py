"""Koha, through its REST API.

`client` speaks to it. `source` lists what changed there, with `reading`, `items` and `gaps`.
`sending` starts a send, `send_job` runs it, and `delivery` takes one record through it.
"""
