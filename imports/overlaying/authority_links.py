"""The subfields that tie a heading to an authority record: ours stay, and foreign ones stay out."""

from __future__ import annotations

import re
from dataclasses import dataclass

from imports.overlaying.order import lines_of, rebuilt
from imports.overlaying.rules import OverlayRules
from imports.overlaying.safeguards import Safeguard
from records.folding import fold
from records.record import SUBFIELD_MARK, Flavour, Record, subfield_values

_LOCAL_LINK = SUBFIELD_MARK + "9"
_SOURCE = re.compile(r"\([^)]*\)|https?://(?:www\.)?([^/]*)|")


@dataclass(frozen=True, slots=True)
class _Codes:
    """`beside` are the subfields that are neither heading nor link, such as relators."""

    headings: re.Pattern[str]
    links: str
    beside: str

    def linked(self, line: str) -> bool:
        return any(SUBFIELD_MARK + code in line for code in self.links)

    def bare(self, line: str) -> list[str]:
        head, *parts = line.split(SUBFIELD_MARK)
        return [head, *[part for part in parts if part[:1] not in self.links]]


_CODES = {
    Flavour.MARC21: _Codes(re.compile("[1-7]|8[0-3]|880"), "901", "4568i"),
    Flavour.UNIMARC: _Codes(re.compile("[2-7]"), "93", "45678"),
    Flavour.PICA: _Codes(re.compile("0(?:22|2[89]|30|4[14]|65)"), "987", "4BTU"),
}


def without_foreign_links(record: Record, rules: OverlayRules) -> Record:
    """Without the $9s of another system, if the set says so. In PICA+ a $9 is a shared PPN."""
    if (
        _LOCAL_LINK not in record.text
        or Safeguard.DROP_FOREIGN_LINKS not in rules.safeguards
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
    codes = _CODES[flavour]
    is_heading, same = codes.headings.match, set(old).intersection(new)
    ours = [line for line in old if line not in same and is_heading(line) and codes.linked(line)]
    if not ours:
        return
    held: dict[tuple[str, ...], list[str]] = {}
    for line in ours:
        held.setdefault(_heading(line, flavour), []).append(line)
    kinds = {line[1:3] for line in ours}
    for place, line in enumerate(new):
        if line in same or line[1:3] not in kinds or not is_heading(line):
            continue
        if twins := held.get(_heading(line, flavour)):
            twin = next((each for each in twins if codes.bare(each) == codes.bare(line)), twins[0])
            if not (flavour is Flavour.PICA and _LOCAL_LINK in line):
                new[place] = _relinked(twin, line, codes, own)


def _heading(line: str, flavour: Flavour) -> tuple[str, ...]:
    """The same despite punctuation and relators, and whether a name is a main or added entry."""
    codes = _CODES[flavour]
    head, *parts = line.split(SUBFIELD_MARK)
    kind, ignored = head[:4] if flavour is Flavour.PICA else head[:3], codes.links + codes.beside
    if flavour is Flavour.MARC21:
        ignored += "j" if kind[1:] == "11" else "e"
        if kind[0] == "6":
            kind += head[4:5]
        elif kind in ("100", "110", "111", "130"):
            kind = "7" + kind[1:]
    elif flavour is Flavour.UNIMARC and kind[0] == "7":
        kind = kind[:2]
    words = [part[0] + _plain(part[1:]) for part in parts if part[:1] not in ignored]
    # A field that is nothing but a link has no heading to be known by.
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
    parts += [p for p in own_parts if p and p[0] in codes.links and _source(p) not in given]
    if codes.bare(ours) == codes.bare(theirs) and sorted(parts) == sorted(own_parts):
        return ours
    return SUBFIELD_MARK.join([head, *parts])


def _source(part: str) -> str:
    found = _SOURCE.match(part[1:].strip())
    return part[:1] + (found[1] or found[0] if found else "")
