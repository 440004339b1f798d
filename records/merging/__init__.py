"""The one merge of two records, as pure functions.

`engine` runs it. One of the `policies` makes an offer, by `pairing` if the records have a common
base. The `safeguards` amend that `draft`, and `weaving` weighs it by a set's `rules`, with `order`,
`linkage` ($6 and $8) and `holdings` (PICA+). `keys` says when two fields are the same, and `claims`
whose they are. `review` shows a person what a merge would cost.
"""
