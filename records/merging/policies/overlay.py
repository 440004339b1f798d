"""The overlay itself. It runs for every matched record, so it works on undivided lines.

Fields are weighed in groups: those that share a tag and a rule. A place is `n` for a line of the
catalogue record and `~n` for a line of the incoming one.
"""

import re
from bisect import bisect_left
from functools import cache, lru_cache, partial

from records.merging import holdings, linkage
from records.merging.order import (
    PICA_NAME_WIDTH,
    longest_rising,
    place_for,
    rebuilt,
    sole_place,
    unless_unchanged,
    with_full_name,
)
from records.merging.rules import (
    ANY_TAG,
    HELD,
    PRESETS,
    Lookup,
    OverlayError,
    OverlayRules,
    Preset,
    Rule,
)
from records.merging.safeguards.links import LINK_TAGS
from records.merging.safeguards.numbers import NUMBER_TAGS
from records.merging.safeguards.preparing import prepare_lines, prepared
from records.merging.safeguards.scripts import rivals
from records.merging.switches import SetSwitch
from records.messages import Message
from records.pica.levels import Levels
from records.record import FIELD_MARK, SUBFIELD_MARK, Field, Flavour, Record, subfield_values

_BOTH = PRESETS[Preset.ADD_AND_APPEND]
_SCHEME = re.compile(r"^https?://", re.IGNORECASE)


def can_overlay(existing: Record, incoming: Record) -> bool:
    """Whether tags mean the same in both records."""
    return existing.flavour is incoming.flavour and existing.record_type is incoming.record_type


def overlay(
    existing: Record, incoming: Record, rules: OverlayRules, *, own_records: bool = False
) -> Record:
    """The existing record itself, if nothing but the time of last change would differ.

    With `own_records` the incoming record is from the library's own system, and so are its $9s.
    """
    if not can_overlay(existing, incoming):
        raise OverlayError(
            Message(
                "The records differ in format or type. Add the incoming one as new, or skip it."
            )
        )
    if existing.text == incoming.text:
        return existing
    lookup = rules.lookup(existing.flavour, existing.record_type)
    if existing.flavour is Flavour.PICA:
        before = Levels.of(existing)
        merge = partial(_merge_level, lookup, rules.safeguards)
        after = holdings.merged_levels(before, Levels.of(incoming), merge)
        tidy = before.record
        result = unless_unchanged(tidy, after.record)
        return existing if result is tidy else result
    (old, old_rules), (new, new_rules) = prepared(existing, incoming, rules, lookup, own_records)
    if linkage.has_links(existing) or linkage.has_links(incoming):
        lines = _merge_linked(old, old_rules, new, new_rules, lookup)
    else:
        order = _Merge(old, old_rules, new, new_rules, lookup).order()
        lines = [old[place] if place >= 0 else new[~place] for place in order]
    leading = existing if SetSwitch.KEEP_LEADER in rules.safeguards else incoming
    return unless_unchanged(existing, rebuilt(leading, lines))


def keep_description(existing: Record, incoming: Record, rules: OverlayRules) -> Record:
    """Our record, with only the incoming numbers and links that the rules do not keep out."""
    lookup = rules.lookup(existing.flavour, existing.record_type)
    tags = (*NUMBER_TAGS[existing.flavour], *LINK_TAGS[existing.flavour])
    narrowed = (
        HELD,
        *(rule for rule in rules.rules if rule.condition and rule.protects),
        *(Rule(tag, _BOTH) for tag in tags if not lookup.rule(tag, "").protects),
    )
    safeguards = rules.safeguards & {SetSwitch.UPDATE_LINKS}
    safeguards |= {SetSwitch.KEEP_NUMBERS, SetSwitch.KEEP_LEADER}
    return overlay(existing, incoming, _set_of(narrowed, safeguards))


@lru_cache(maxsize=32)
def _set_of(rules: tuple[Rule, ...], safeguards: frozenset[SetSwitch]) -> OverlayRules:
    """A set remembers which rule governs each tag, so it is worth keeping."""
    return OverlayRules("", rules, safeguards)


def _merge_level(
    lookup: Lookup, safeguards: frozenset[SetSwitch], old: holdings.Fields, new: holdings.Fields
) -> holdings.Fields:
    if old == new or not new:
        return old
    if safeguards:
        sides = [[tag + text for tag, text in side] for side in (old, new)]
        prepare_lines(sides[0], sides[1], lookup, safeguards, own_records=True)
        old, new = (tuple(Field(line[:4], line[4:]) for line in side) for side in sides)
    ours, theirs = ([with_full_name(tag + text) for tag, text in side] for side in (old, new))
    old_rules, new_rules = ([lookup.rule(*field) for field in side] for side in (old, new))
    order = _Merge(ours, old_rules, theirs, new_rules, lookup).order()
    return tuple(old[place] if place >= 0 else new[~place] for place in order)


def _merge_linked(
    old: list[str], old_rules: list[Rule], new: list[str], new_rules: list[Rule], lookup: Lookup
) -> list[str]:
    """An 880 shares its field's fate, unless a rule singles it out."""

    def singled_out(rule: Rule) -> bool:
        return rule.tag != ANY_TAG or rule.condition is not None

    ours, theirs = linkage.Linked(old, lookup.flavour), linkage.Linked(new, lookup.flavour)
    offered = any(line.startswith("880") for line in new)
    for place, mates in ours.mates.items():
        for rule in filter(singled_out, [old_rules[mate] for mate in mates]):
            if not (rule.switches.remove if offered else rule.switches.delete):
                old_rules[place] = HELD
    for place, mates in theirs.mates.items():
        rules = [new_rules[mate] for mate in mates]
        theirs.mates[place] = [
            mate
            for mate, rule in zip(mates, rules, strict=True)
            if rule.switches.add or not singled_out(rule)
        ]
        if mates and not theirs.mates[place]:
            new[place] = linkage.unlinked(new[place])
    for side, rules in ((ours, old_rules), (theirs, new_rules)):
        for place, line in enumerate(side.lines):
            if place in side.followers:
                rules[place] = HELD
            elif line.startswith("880") and not singled_out(rules[place]):
                rules[place] = lookup.rule(linkage.stands_for(line), line[3:])
    order = _Merge(ours.keys(), old_rules, theirs.keys(), new_rules, lookup).order()
    return linkage.assemble(ours, theirs, order)


class _Merge:
    def __init__(
        self,
        old: list[str],
        old_rules: list[Rule],
        new: list[str],
        new_rules: list[Rule],
        lookup: Lookup,
    ) -> None:
        self.old, self.old_rules, self.new, self.new_rules = old, old_rules, new, new_rules
        self.lookup = lookup
        self.width = PICA_NAME_WIDTH if lookup.flavour is Flavour.PICA else lookup.tag_width

    def order(self) -> list[int]:
        old, new = self.old, self.new
        # Most fields are simply overwritten, and most of those with the very same text.
        where: dict[str, int] = {}
        guarded = []
        for place, rule in enumerate(self.old_rules):
            if rule.overwrites:
                where[old[place]] = place
            else:
                guarded.append(place)
        coming, offered = [], []
        for place, rule in enumerate(self.new_rules):
            if rule.overwrites:
                coming.append(place)
            elif not rule.protects:
                offered.append(place)
        kept, admitted = self._weigh(guarded, offered)
        if admitted:
            coming = sorted(coming + admitted)

        if len(where) + len(guarded) == len(old):
            brought = [where.pop(new[place], ~place) for place in coming]
        else:
            copies: dict[str, list[int]] = {}
            for place in sorted(set(range(len(old))) - set(guarded), reverse=True):
                copies.setdefault(old[place], []).append(place)
            brought = [(copies.get(new[place]) or [~place]).pop() for place in coming]
        return self._interleave(kept, self._without_doubles(kept, brought))

    def _weigh(self, guarded: list[int], offered: list[int]) -> tuple[list[int], list[int]]:
        """Apply the switches: the old places that stay, and the new ones that may come."""
        old, new, width = self.old, self.new, self.width
        groups: dict[tuple[str, int], list[int]] = {}
        for place in offered:
            groups.setdefault((new[place][:width], id(self.new_rules[place])), []).append(place)
        kept, present, surviving = [], set(), set()
        for place in guarded:
            line, rule = old[place], self.old_rules[place]
            if rule.protects:
                kept.append(place)
                continue
            group = (line[:width], id(rule))
            present.add(group)
            if group not in groups:
                stays = not rule.switches.delete
            elif rule.switches.remove and (rule.switches.append or SUBFIELD_MARK in line):
                stays = _substance(line) in [_substance(new[other]) for other in groups[group]]
            else:
                stays = True
            if stays:
                kept.append(place)
                surviving.add(group)
        admitted = []
        held = {old[place] for place in kept}
        for group, places in groups.items():
            switches = self.new_rules[places[0]].switches
            appends = switches.append and (switches.remove or SUBFIELD_MARK in new[places[0]])
            # A group just emptied counts as absent, or a second overlay would fill it.
            if (appends and group in present) or (switches.add and group not in surviving):
                admitted += [place for place in places if new[place] not in held]
        return kept, admitted

    def _without_doubles(self, kept: list[int], brought: list[int]) -> list[int]:
        """Leave out new fields that repeat one already there, or take its only place."""
        old, new, width = self.old, self.new, self.width
        flavour, record_type = self.lookup.flavour, self.lookup.record_type
        # One string, because searching it costs less than sorting its fields by tag.
        staying = FIELD_MARK.join(["", *[old[place] for place in kept + brought if place >= 0], ""])
        guarded_tags = {old[place][:width] for place in kept}
        refused = set()
        for place in [place for place in brought if place < 0]:
            line = new[~place]
            tag = line[:width]
            if f"{FIELD_MARK}{line}{FIELD_MARK}" in staying:
                doubles = True
            elif sole := sole_place(flavour, record_type, tag):
                doubles = any(
                    rivals(line, held, flavour) for held in _holder(sole).findall(staying)
                )
            elif tag in guarded_tags:
                doubles = _repeats(line, [old[n] for n in kept if old[n].startswith(tag)])
            else:
                doubles = False
            if doubles:
                refused.add(place)
            else:
                staying += line + FIELD_MARK
        return [place for place in brought if place not in refused] if refused else brought

    def _interleave(self, kept: list[int], brought: list[int]) -> list[int]:
        """Keep both orders. Fields common to both pin them together, and tags settle the rest."""
        old, new, width = self.old, self.new, self.width
        if not kept:
            return brought
        common = [place for place in brought if place >= 0]
        pins = set(common) if common == sorted(common) else longest_rising(common)
        last_kept = {old[place][:width]: place for place in kept}
        order: list[int] = []
        waiting: list[int] = []
        done, next_kept, end_of_old = 0, kept[0], len(old)
        pins.add(end_of_old)
        for place in (*brought, end_of_old):
            if place not in pins:
                waiting.append(place)
                continue
            if place < next_kept and not waiting:
                order.append(place)
                continue
            first = done
            done = bisect_left(kept, place, first)
            next_kept = kept[done] if done < len(kept) else end_of_old
            if waiting:
                run = kept[first:done]
                tags = [old[other][:width] for other in run]
                start, later = 0, []
                for other in waiting:
                    tag = (old[other] if other >= 0 else new[~other])[:width]
                    appended = other < 0 and not self.new_rules[~other].overwrites
                    if appended and last_kept.get(tag, -1) > place:
                        later.append(other)
                        continue
                    if run:
                        end = place_for(tag, tags, start)
                        order += run[start:end]
                        start = end
                    order.append(other)
                order += run[start:]
                waiting = later
            elif first < done:
                order += kept[first:done]
            order.append(place)
        return order[:-1]


@cache
def _holder(sole: str) -> re.Pattern[str]:
    return re.compile(f"{FIELD_MARK}((?:{sole})[^{FIELD_MARK}]*)")


def _substance(line: str) -> list[str]:
    """What makes two fields equal: indicators and subfields, in any order, links aside."""
    if SUBFIELD_MARK + "6" in line and not line.startswith("880"):
        line = linkage.unlinked(line)
    head, *subfields = line.split(SUBFIELD_MARK)
    return [head, *sorted(subfields)]


def _repeats(line: str, others: list[str]) -> bool:
    if line.startswith("856") and (addresses := _addresses(line)):
        return addresses <= {address for other in others for address in _addresses(other)}
    return _substance(line) in map(_substance, others)


def _addresses(line: str) -> set[str]:
    return {_SCHEME.sub("", url.strip()).rstrip("/") for url in subfield_values(line, "u")} - {""}
