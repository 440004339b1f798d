"""What a catalogue record becomes when an incoming one overlays it, as pure functions.

`rules` says what may change and `merge` does it, with `order` and `links` (880s). `choices` applies
a reviewer's exceptions, `items` places copies, and `losses` says what an overlay would cost.
`holdings` pairs the local and copy records of PICA+ titles.
"""
