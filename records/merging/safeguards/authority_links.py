"""The subfields that tie a heading to an authority record: ours stay, and foreign ones stay out."""

import re
from dataclasses import dataclass
from functools import lru_cache

from records.folding import fold
from records.merging.order import lines_of, rebuilt
from records.merging.rules import OverlayRules
from records.merging.switches import SetSwitch
from records.record import SUBFIELD_MARK, Flavour, Record, subfield_values

_LOCAL_LINK = SUBFIELD_MARK + "9"
_SOURCE = re.compile(r"\([^)]*\)|https?://(?:www\.)?([^/]*)|")


@dataclass(frozen=True, slots=True)
class _Codes:
    """`beside` are the subfields that are neither heading nor link, such as relators."""

    headings: re.Pattern[str]
    links: str
    beside: str


_CODES = {
    Flavour.MARC21: _Codes(re.compile("[1-7]|8[0-3]|880"), "901", "4568i"),
    Flavour.UNIMARC: _Codes(re.compile("[2-7]"), "93", "45678"),
    Flavour.PICA: _Codes(re.compile("0(?:22|2[89]|30|4[14]|65)"), "987", "4BTU"),
}
_LINKED = {
    flavour: re.compile(f"{SUBFIELD_MARK}[{codes.links}][^{SUBFIELD_MARK}]*")
    for flavour, codes in _CODES.items()
}


def has_links(text: str, flavour: Flavour) -> bool:
    return _LINKED[flavour].search(text) is not None


def without_foreign_links(record: Record, rules: OverlayRules) -> Record:
    """Without the $9s of another system, if the set says so. In PICA+ a $9 is a shared PPN."""
    if (
        _LOCAL_LINK not in record.text
        or SetSwitch.DROP_FOREIGN_LINKS not in rules.safeguards
        or record.flavour is Flavour.PICA
    ):
        return record
    is_heading, lines = _CODES[record.flavour].headings.match, []
    for line in lines_of(record):
        if _LOCAL_LINK not in line or not is_heading(line):
            lines.append(line)
        elif len(parts := [part for part in line.split(SUBFIELD_MARK) if part[:1] != "9"]) > 1:
            lines.append(SUBFIELD_MARK.join(parts))
    return rebuilt(record, lines)


def keep_authority_links(old: list[str], new: list[str], flavour: Flavour, own: bool) -> None:
    """Give our links to each incoming heading that is one of ours."""
    codes, links = _CODES[flavour], _LINKED[flavour]
    is_heading, same = codes.headings.match, set(old).intersection(new)
    ours = [line for line in old if line not in same and links.search(line) and is_heading(line)]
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
        heading = _heading(text, flavour)
        for other, twin in bare.items():
            if other[1:3] == line[1:3] and _heading(other, flavour) == heading:
                new[place] = _relinked(twin, line, codes, own)
                break


@lru_cache(maxsize=4096)
def _heading(line: str, flavour: Flavour) -> tuple[str, ...]:
    """The same despite punctuation and relators, and whether a name is a main or added entry."""
    codes = _CODES[flavour]
    head, *parts = line.split(SUBFIELD_MARK)
    kind, ignored = head[:4] if flavour is Flavour.PICA else head[:3], codes.links + codes.beside
    if flavour is Flavour.MARC21:
        ignored += "j" if kind[1:] == "11" else "e"
        # Control codes and a series' numbering are no part of the heading.
        ignored += "vwx" if kind[0] == "8" else "w"
        if kind[0] == "6":
            kind += head[4:5]
        elif kind in ("100", "110", "111", "130"):
            kind = "7" + kind[1:]
    elif flavour is Flavour.UNIMARC and kind[0] == "7":
        kind = kind[:2]
    words = [part[0] + _plain(part[1:]) for part in parts if part[:1] not in ignored]
    return (kind, *words) if words else (line,)


def _plain(text: str) -> str:
    """C, C++ and C# are three subjects, which folding would make one."""
    return fold(text) + "".join(sign for sign in text if sign in "+#♯♭")


def _relinked(ours: str, theirs: str, codes: _Codes, own: bool) -> str:
    """An incoming identifier corrects ours from the same source, and joins any others."""
    head, *parts = theirs.split(SUBFIELD_MARK)
    if not own and subfield_values(ours, "9"):
        parts = [part for part in parts if part[:1] != "9"]
    given = {_source(part) for part in parts if part[:1] in codes.links}
    own_parts = ours.split(SUBFIELD_MARK)[1:]
    for place, part in enumerate(own_parts):
        if part and part[0] in codes.links and _source(part) not in given:
            # A link before a subdivision is for the part of the heading that it follows.
            later = (parts.index(each) for each in own_parts[place + 1 :] if each in parts)
            parts.insert(next(later, len(parts)), part)
    return SUBFIELD_MARK.join([head, *parts])


def _source(part: str) -> str:
    found = _SOURCE.match(part[1:].strip())
    return part[:1] + (found[1] or found[0] if found else "")
