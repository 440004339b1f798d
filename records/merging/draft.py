"""A merge under way, as a policy hands it to the safeguards."""

from collections.abc import Sequence
from dataclasses import dataclass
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


@dataclass
class Draft:
    """`old` and `new` are the lines of the existing record and of the offer, to be amended.

    In PICA+ they may be those of one title, library or copy.
    """

    existing: Record
    incoming: Record
    offer: Offer
    old: list[str]
    new: list[str]
    rules: OverlayRules
    own_records: bool

    def __post_init__(self) -> None:
        self.flavour, self.pairs = self.existing.flavour, self.offer.pairs
        self.roles = ROLES[self.flavour]
        self.lookup = self.rules.lookup(self.flavour, self.existing.record_type)
        # Records mostly differ in a few lines, and a safeguard has work only if they concern it.
        old, new, width = set(self.old), set(self.new), self.lookup.tag_width
        self.going = FIELD_MARK.join(old - new)
        self.changed_tags = {line[:width] for line in old ^ new}
        self.retained = set() if self.offer.record is self.incoming else old & new
        """The existing lines that the policy has put in its offer."""

    @cached_property
    def old_rules(self) -> list[Rule]:
        """The rule for each line. Once either list is asked for, the lines must stay in place."""
        return self.lookup.rules(self.old)

    @cached_property
    def new_rules(self) -> list[Rule]:
        return self.lookup.rules(self.new)
