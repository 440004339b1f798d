"""A merge under way, as a policy hands it to the safeguards."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from records.merging.pairing import Pair
from records.merging.rules import OverlayRules, Rule
from records.record import FIELD_MARK, Record
from records.roles import ROLES


class Offer(NamedTuple):
    """What a policy would take. With a base, also its pairs and the tags that both changed."""

    record: Record
    pairs: Sequence[Pair] = ()
    disputed: tuple[str, ...] = ()
    numbered: bool = False
    """Its own control number stands, whoever gave the existing one."""


class Draft:
    """`old` and `new` are the lines of the existing record and of the offer, to be amended.

    In PICA+ they may be those of one title, library or copy.
    """

    def __init__(
        self,
        existing: Record,
        incoming: Record,
        offer: Offer,
        old: list[str],
        new: list[str],
        rules: OverlayRules,
        own_records: bool,
    ) -> None:
        self.existing, self.incoming, self.pairs = existing, incoming, offer.pairs
        self.old, self.new, self.own_records = old, new, own_records
        self.flavour, self.roles = existing.flavour, ROLES[existing.flavour]
        self.lookup = rules.lookup(existing.flavour, existing.record_type)
        self.institutions, self.numbered = rules.institutions, offer.numbered
        # Records mostly differ in a few lines, and a safeguard has work only if they concern it.
        gone, come, width = set(old).difference(new), set(new).difference(old), existing.tag_width
        self.going = FIELD_MARK.join(gone)
        self.changed_tags = {line[:width] for line in gone | come}
        self.retained = set() if offer.record is incoming else set(old) - gone
        """The existing lines that the policy has put in its offer."""

    @cached_property
    def old_rules(self) -> list[Rule]:
        """The rule for each line. Once either list is asked for, the lines must stay in place."""
        return self.lookup.rules(self.old)

    @cached_property
    def new_rules(self) -> list[Rule]:
        return self.lookup.rules(self.new)
