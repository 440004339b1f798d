"""The subfields that tie a heading to an authority record: ours stay, and foreign ones stay out."""

import re

from records.merging.draft import Draft
from records.merging.keys import Strictness, key
from records.merging.order import lines_of, rebuilt
from records.merging.rules import OverlayRules
from records.merging.switches import SetSwitch
from records.record import SUBFIELD_MARK, Field, Flavour, Record, subfield_values
from records.roles import ROLES

_LOCAL_LINK = SUBFIELD_MARK + "9"
_SOURCE = re.compile(r"\([^)]*\)|https?://(?:www\.)?([^/]*)|")
_LINKED = {
    flavour: re.compile(f"{SUBFIELD_MARK}[{roles.authority_codes}][^{SUBFIELD_MARK}]*")
    for flavour, roles in ROLES.items()
}


def without_foreign_links(record: Record, rules: OverlayRules) -> Record:
    """Without the $9s of another system, if the set says so. In PICA+ a $9 is a shared PPN."""
    if (
        _LOCAL_LINK not in record.text
        or SetSwitch.DROP_FOREIGN_LINKS not in rules.safeguards
        or record.flavour is Flavour.PICA
    ):
        return record
    is_heading, lines = ROLES[record.flavour].headings.match, []
    for line in lines_of(record):
        if _LOCAL_LINK not in line or not is_heading(line):
            lines.append(line)
        elif len(parts := [part for part in line.split(SUBFIELD_MARK) if part[:1] != "9"]) > 1:
            lines.append(SUBFIELD_MARK.join(parts))
    return rebuilt(record, lines)


def keep_links(draft: Draft) -> None:
    """Give our links to each offered heading that is one of ours.

    Those that the base had are the other side's to take away.
    """
    flavour, new, own, width = draft.flavour, draft.new, draft.own_records, draft.lookup.tag_width
    codes, links = draft.roles.authority_codes, _LINKED[flavour]
    if not links.search(draft.going):
        return

    def heading_of(line: str) -> Field:
        return key(Field(line[:width], line[width:]), Strictness.HEADING, flavour)

    def ours_alone(line: str) -> str:
        given = links.findall(bases.get(line, ""))
        return links.sub(lambda at: "" if at[0] in given else at[0], line) if given else line

    bases = {pair.existing.line: pair.base.line for pair in draft.pairs}
    is_heading, same = draft.roles.headings.match, set(draft.old).intersection(new)
    going = (ours_alone(line) for line in draft.old if line not in same and is_heading(line))
    ours = list(filter(links.search, going))
    bare = {links.sub("", line): line for line in reversed(ours)}
    kinds = {line[1:3] for line in ours}
    for place, line in enumerate(new):
        if line in same or line[1:3] not in kinds or not is_heading(line):
            continue
        if flavour is Flavour.PICA and _LOCAL_LINK in line:
            continue
        text = links.sub("", line)
        if SUBFIELD_MARK not in text:
            continue
        if twin := bare.get(text):
            relinked = twin if text == line else _relinked(twin, line, codes, own)
            same_parts = sorted(relinked.split(SUBFIELD_MARK)) == sorted(twin.split(SUBFIELD_MARK))
            new[place] = twin if same_parts else relinked
            continue
        heading = heading_of(text)
        for other, twin in bare.items():
            if other[1:3] == line[1:3] and heading_of(other) == heading:
                new[place] = _relinked(twin, line, codes, own)
                break


def _relinked(ours: str, theirs: str, codes: str, own: bool) -> str:
    """An incoming identifier corrects ours from the same source, and joins any others."""
    head, *parts = theirs.split(SUBFIELD_MARK)
    if not own and subfield_values(ours, "9"):
        parts = [part for part in parts if part[:1] != "9"]
    given = {_source(part) for part in parts if part[:1] in codes}
    own_parts = ours.split(SUBFIELD_MARK)[1:]
    for place, part in enumerate(own_parts):
        if part and part[0] in codes and _source(part) not in given:
            # A link before a subdivision is for the part of the heading that it follows.
            later = (parts.index(each) for each in own_parts[place + 1 :] if each in parts)
            parts.insert(next(later, len(parts)), part)
    return SUBFIELD_MARK.join([head, *parts])


def _source(part: str) -> str:
    found = _SOURCE.match(part[1:].strip())
    return part[:1] + (found[1] or found[0] if found else "")
