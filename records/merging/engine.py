"""The one merge: a policy makes an offer, the safeguards amend it, and the record is assembled."""

from collections.abc import Mapping
from functools import cache, partial
from typing import ClassVar, NamedTuple

from records.merging import holdings
from records.merging.draft import Draft, Offer
from records.merging.order import lines_of, rebuilt, unless_unchanged
from records.merging.rules import OverlayError, OverlayRules
from records.merging.safeguards.authority_links import without_foreign_links
from records.merging.safeguards.registry import SAFEGUARDS, Safeguard, Step
from records.merging.switches import SetSwitch
from records.merging.weaving import woven
from records.messages import Message
from records.pica.levels import Levels
from records.record import Field, Flavour, Record

POLICIES: dict[str, type[Policy]] = {}


class Policy:
    """One way of deciding a merge. Each subclass is listed in POLICIES."""

    skips: ClassVar[Mapping[Safeguard, str]] = {}
    """The safeguards that do not run, each with the reason."""
    weaves: ClassVar[bool] = True
    """Whether the rules weigh the offer against the existing record. If not, the offer stands."""

    def __init_subclass__(cls) -> None:
        POLICIES[cls.__name__] = cls

    def __init__(self, rules: OverlayRules, *, own_records: bool = False) -> None:
        """With `own_records` the incoming record is the library's own, and so are its $9s."""
        self.rules, self.own_records = rules, own_records

    def offer(self, existing: Record, incoming: Record, base: Record | None) -> Offer:
        return Offer(incoming)

    def assemble(self, draft: Draft) -> list[str]:
        return woven(draft) if self.weaves else draft.new


class Merged(NamedTuple):
    record: Record
    disputed: tuple[str, ...] = ()


def can_overlay(existing: Record, incoming: Record) -> bool:
    """Whether tags mean the same in both records."""
    return existing.flavour is incoming.flavour and existing.record_type is incoming.record_type


def merge(policy: Policy, existing: Record, incoming: Record, base: Record | None = None) -> Merged:
    """Bring the incoming record into the existing one. Both may have grown from `base`.

    Weaving gives the existing record itself if only the time of last change would differ.
    """
    if policy.weaves and not can_overlay(existing, incoming):
        raise OverlayError(
            Message(
                "The records differ in format or type. Add the incoming one as new, or skip it."
            )
        )
    if policy.weaves and existing.text == incoming.text:
        return Merged(existing)
    if not policy.own_records:
        incoming = without_foreign_links(incoming, policy.rules)
    offer = policy.offer(existing, incoming, base)
    finish = partial(_finished, policy, existing, incoming, offer)
    if not policy.weaves:
        result = rebuilt(offer.record, finish(lines_of(existing), lines_of(offer.record)))
    elif existing.flavour is Flavour.PICA:

        def level(old: holdings.Fields, new: holdings.Fields) -> holdings.Fields:
            if old == new or not new:
                return old
            lines = finish(list(map("".join, old)), list(map("".join, new)))
            return tuple(Field(line[:4], line[4:]) for line in lines)

        before = Levels.of(existing)
        after, tidy = holdings.merged_levels(before, Levels.of(offer.record), level), before.record
        result = existing if unless_unchanged(tidy, after.record) is tidy else after.record
    else:
        leading = existing if SetSwitch.KEEP_LEADER in policy.rules.safeguards else offer.record
        lines = finish(lines_of(existing), lines_of(offer.record))
        result = unless_unchanged(existing, rebuilt(leading, lines))
    return Merged(result, offer.disputed)


def _finished(
    policy: Policy, existing: Record, incoming: Record, offer: Offer, old: list[str], new: list[str]
) -> list[str]:
    draft = Draft(existing, incoming, offer, old, new, policy.rules, policy.own_records)
    steps = _steps(frozenset(policy.skips), policy.rules.safeguards)
    for step in steps:
        if step.amend:
            step.amend(draft)
    lines = policy.assemble(draft)
    for step in steps:
        if step.mend:
            lines = step.mend(draft, lines)
    return lines


@cache
def _steps(skips: frozenset[Safeguard], on: frozenset[SetSwitch]) -> list[Step]:
    return [e for e in SAFEGUARDS if e.switch in (None, *on) and e.name not in skips]
