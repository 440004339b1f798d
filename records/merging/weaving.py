"""Weighing an offer by a set's rules. It runs for every match, so it works on undivided lines.

Fields are weighed in groups: those that share a tag and a rule. A place is `n` for a line of the
catalogue record and `~n` for a line of the incoming one.
"""

import re
from bisect import bisect_left
from functools import cache

from records.links import link_key
from records.merging import linkage
from records.merging.draft import Draft
from records.merging.keys import Strictness, key
from records.merging.order import (
    PICA_NAME_WIDTH,
    longest_rising,
    place_for,
    rivals,
    sole_place,
    with_full_name,
)
from records.merging.rules import ANY_TAG, HELD, Lookup, Rule
from records.other_scripts import tag_meant
from records.record import FIELD_MARK, SUBFIELD_MARK, Field, Flavour, subfield_values


def woven(draft: Draft) -> list[str]:
    """The existing lines that stay and the offered ones that come, in order."""
    old, new, old_rules, new_rules = draft.old, draft.new, draft.old_rules, draft.new_rules
    if draft.retained:
        # A safeguard may have ruled on our field, but not on its copy in the offer.
        ruled = dict(zip(old, old_rules, strict=True))
        new_rules = [ruled.get(line, rule) for line, rule in zip(new, new_rules, strict=True)]
    if linkage.has_links(draft.existing) or linkage.has_links(draft.incoming):
        return _woven_linked(old, old_rules, new, new_rules, draft.lookup)
    ours, theirs = old, new
    if draft.flavour is Flavour.PICA:
        ours, theirs = list(map(with_full_name, old)), list(map(with_full_name, new))
    order = _Weave(ours, old_rules, theirs, new_rules, draft.lookup).order()
    return [old[place] if place >= 0 else new[~place] for place in order]


def _woven_linked(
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
                rules[place] = lookup.rule(tag_meant(Field("880", line[3:])), line[3:])
    order = _Weave(ours.keys(), old_rules, theirs.keys(), new_rules, lookup).order()
    return linkage.assemble(ours, theirs, order)


class _Weave:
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
                stays = _content(line) in [_content(new[other]) for other in groups[group]]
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


def _content(line: str) -> Field:
    return key(Field(line[:3], line[3:]), Strictness.CONTENT)


def _repeats(line: str, others: list[str]) -> bool:
    if line.startswith("856") and (addresses := _addresses(line)):
        return addresses <= {address for other in others for address in _addresses(other)}
    return _content(line) in map(_content, others)


def _addresses(line: str) -> set[str]:
    return set(map(link_key, subfield_values(line, "u"))) - {""}
