"""A MARC 21 field and its 880s in other scripts travel together.

They are tied by a number in $6 that means nothing outside their own record, so fields are compared
without it, and arriving ones get another where the catalogue's fields already use theirs.
"""

import re
from collections.abc import Iterable
from itertools import count

from records.merging.order import place_for
from records.record import SUBFIELD_MARK, Flavour, Record

LINK = re.compile(f"{SUBFIELD_MARK}6 *([0-9]{{3}})-([0-9]+)([^{SUBFIELD_MARK}]*)")
# Holdings number their captions in $8 too, but give no type of link after a backslash.
GROUP = re.compile(rf"{SUBFIELD_MARK}8 *([0-9]{{1,9}})((?:\.[0-9]+)?\\[^{SUBFIELD_MARK}]*)")
PROVENANCE = "883"
Link = tuple[str, int]
"""The tag of the regular field, and the occurrence number."""


def has_links(record: Record) -> bool:
    return SUBFIELD_MARK + "6" in record.text and record.flavour is Flavour.MARC21


def unlinked(line: str) -> str:
    return LINK.sub("", line)


def without_groups(line: str) -> str:
    return GROUP.sub("", line)


def groups_of(lines: Iterable[str]) -> set[int]:
    """The numbers in $8 by which these fields are tied to others."""
    return {int(found[1]) for line in lines for found in GROUP.finditer(line)}


def _numbered(line: str, number: str) -> str:
    return LINK.sub(lambda found: f"{SUBFIELD_MARK}6{found[1]}-{number}{found[3]}", line, count=1)


def tied(line: str, tag: str, number: int) -> str:
    """The line with a $6 for this tag and number. An 880 keeps its script code."""
    link = f"{SUBFIELD_MARK}6{tag}-{number:02d}"
    if LINK.search(line):
        return LINK.sub(lambda found: link + found[3], line, count=1)
    head, mark, rest = line.partition(SUBFIELD_MARK)
    return head + link + mark + rest


class Linked:
    """A record's lines. `followers` are the places of the 880s that belong to a regular field."""

    def __init__(self, lines: list[str], flavour: Flavour) -> None:
        self.lines = lines
        self.links: dict[int, Link] = {}
        scripts: dict[Link, list[int]] = {}
        for place, line in enumerate(lines if flavour is Flavour.MARC21 else ()):
            if (found := LINK.search(line)) and int(found[2]):
                if line.startswith("880"):
                    self.links[place] = (found[1], int(found[2]))
                    scripts.setdefault(self.links[place], []).append(place)
                elif found[1] == "880":
                    self.links[place] = (line[:3], int(found[2]))
        self.mates = {
            place: scripts.get(link, [])
            for place, link in self.links.items()
            if not lines[place].startswith("880")
        }
        self.followers = {place for mates in self.mates.values() for place in mates}

    def keys(self) -> list[str]:
        """The lines for comparing: where the number was, a field carries the text of its 880s."""
        keys = list(self.lines)
        for place in self.links.keys() - self.followers:
            mates = [_numbered(self.lines[mate], "") for mate in self.mates.get(place, ())]
            keys[place] = _numbered(keys[place], repr(mates))
        return keys


def assemble(old: Linked, new: Linked, order: list[int]) -> list[str]:
    """The lines at these places: `n` in the old record, `~n` in the new.

    An old 880 is left out if its field is. A new field brings its 880s, which `order` omits.
    """
    wanted = {mate for place in order for mate in old.mates.get(place, ())}
    order = [place for place in order if place not in old.followers or place in wanted]
    arriving = {mate for place in order for mate in new.mates.get(~place, ())}
    tags = [(old.lines[place] if place >= 0 else new.lines[~place])[:3] for place in order]
    at = place_for("880", tags)
    order[at:at] = [~mate for mate in sorted(arriving)]

    used = {old.links[place][1] for place in order if place in old.links}
    links = sorted({new.links[~place] for place in order if ~place in new.links})
    reserved = used | {number for _tag, number in links}
    free = (number for number in count(1) if number not in reserved)
    changed = {link: f"{next(free):02d}" for link in links if link[1] in used}

    def arrived(place: int) -> str:
        link = new.links.get(place)
        return _numbered(new.lines[place], changed[link]) if link in changed else new.lines[place]

    return [old.lines[place] if place >= 0 else arrived(~place) for place in order]
