"""What a catalogue record becomes when an incoming one overlays it, as pure functions.

`rules` says what may change and `merge` does it, with `order` and `links` (880s). `choices` applies
a reviewer's exceptions, `items` places copies, and `losses` says what an overlay would cost.
`safeguards` names a set's switches, and `preparing` applies them through `control_numbers`,
`numbers`, `authority_links`, `scripts`, `addresses` and `ownership`. `poorer` says whether the
incoming description is worse. `holdings` pairs the local and copy records of PICA+ titles.
"""
