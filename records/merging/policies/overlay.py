"""An overlay set decides: for the whole record, or only for its numbers and links."""

from records.merging.engine import Policy, merge
from records.merging.rules import HELD, PRESETS, OverlayRules, Preset, Rule, derived
from records.merging.switches import SetSwitch
from records.record import Record
from records.roles import ROLES


class Overlay(Policy):
    """The incoming record is offered whole."""


class KeepDescription(Policy):
    """Our record takes only the incoming numbers and links that the set does not keep out."""

    def __init__(self, rules: OverlayRules, existing: Record) -> None:
        lookup, roles = (
            rules.lookup(existing.flavour, existing.record_type),
            ROLES[existing.flavour],
        )
        tags = [tag for tag in (*roles.numbers, *roles.links) if not lookup.rule(tag, "").protects]
        few = (
            HELD,
            *(rule for rule in rules.rules if rule.condition and rule.protects),
            *(Rule(tag, PRESETS[Preset.ADD_AND_APPEND]) for tag in tags),
        )
        super().__init__(derived(rules, few, SetSwitch.KEEP_NUMBERS, SetSwitch.KEEP_LEADER))


def overlay(
    existing: Record, incoming: Record, rules: OverlayRules, *, own_records: bool = False
) -> Record:
    return merge(Overlay(rules, own_records=own_records), existing, incoming).record


def keep_description(existing: Record, incoming: Record, rules: OverlayRules) -> Record:
    return merge(KeepDescription(rules, existing), existing, incoming).record
