"""The safeguards at work, before the merge.

Most rewrite the incoming lines to carry what is ours. The merge then needs no exceptions, a rule
that protects a tag still has the last word, and a second overlay changes nothing.
"""

from records.merging.order import lines_of
from records.merging.rules import Lookup, OverlayRules
from records.merging.safeguards import authority_links, numbers, ownership, scripts
from records.merging.safeguards import links as addresses
from records.merging.safeguards.class_numbers import CLASS_TAGS, keep_class_numbers
from records.merging.safeguards.control_numbers import keep_control_numbers
from records.merging.safeguards.ownership import Ruled
from records.merging.switches import SetSwitch
from records.record import FIELD_MARK, Flavour, Record


def prepare_lines(
    old: list[str], new: list[str], lookup: Lookup, on: frozenset[SetSwitch], own_records: bool
) -> None:
    """Alters both lists. In PICA+ they are the fields of one title, library or copy."""
    flavour = lookup.flavour
    # Records mostly differ in a few lines, and a safeguard has work only if they concern it.
    gone, come = set(old).difference(new), set(new).difference(old)
    width = lookup.tag_width
    tags, ours = {line[:width] for line in gone | come}, FIELD_MARK.join(gone)
    moved = SetSwitch.UPDATE_LINKS in on and "856" in tags and tags.isdisjoint(("001", "003"))
    if moved and flavour is Flavour.MARC21:
        addresses.follow_moves(old, new, lookup)
    if SetSwitch.KEEP_NUMBERS in on:
        if not tags.isdisjoint(numbers.STANDARD_TAGS[flavour]):
            numbers.keep_standard_numbers(old, new, lookup)
        if not tags.isdisjoint(CLASS_TAGS[flavour]):
            keep_class_numbers(old, new, lookup)
        if flavour is Flavour.PICA:
            numbers.keep_other_ppn(old, new, lookup)
        elif not tags.isdisjoint(("001", "003", "019", "035", "801")):
            keep_control_numbers(old, new, lookup)
    if SetSwitch.UPDATE_LINKS in on and not tags.isdisjoint(addresses.LINK_TAGS[flavour]):
        addresses.update_links(old, new, lookup)
    if SetSwitch.KEEP_AUTHORITY_LINKS in on and authority_links.has_links(ours, flavour):
        authority_links.keep_authority_links(old, new, flavour, own_records)
    if SetSwitch.KEEP_SCRIPTS in on and any(mark in ours for mark in scripts.SCRIPT_MARKS[flavour]):
        keep = scripts.keep_880s if flavour is Flavour.MARC21 else scripts.keep_repeats
        keep(old, new, lookup)


def prepared(
    existing: Record, incoming: Record, rules: OverlayRules, lookup: Lookup, own_records: bool
) -> tuple[Ruled, Ruled]:
    """Both sides of a MARC 21 or UNIMARC overlay, ready to merge."""
    on = rules.safeguards
    if not own_records:
        incoming = authority_links.without_foreign_links(incoming, rules)
    old, new = lines_of(existing), lines_of(incoming)
    our_text, their_text = existing.text, incoming.text
    if on:
        prepare_lines(old, new, lookup, on, own_records)
        our_text, their_text = FIELD_MARK.join(["", *old]), FIELD_MARK.join(["", *new])
    ours, theirs = (old, lookup.rules(our_text, old)), (new, lookup.rules(their_text, new))
    marked = ownership.INSTITUTION in our_text or ownership.INSTITUTION in their_text
    if marked and SetSwitch.TELL_INSTITUTIONS in on:
        ownership.tell_institutions(ours, theirs, incoming, lookup, rules.institutions)
    if SetSwitch.KEEP_HOST_LINKS in on and any(
        FIELD_MARK + tag in our_text for tag in ownership.HOST_TAGS[lookup.flavour]
    ):
        ownership.hold_host_links(ours, existing, incoming, rules.institutions)
    return ours, theirs
