"""Cheap, selective keys that similar records are likely to share.

Each leaves out something that cataloguers get wrong or record differently, so that one slip never
hides a record. They are stored in an index: after changing them, have a migration rebuild it.
"""

from __future__ import annotations

from functools import cache
from zlib import crc32

from records.description.description import Description
from records.description.sources import SOURCES
from records.record import Flavour, Record

EXACT = "x "
"""Begins the key that is followed up even when many records have it."""


def description_keys(record: Record) -> list[str]:
    return keys_of(Description(record))


def keys_of(description: Description) -> list[str]:
    title, year = description.full_title, description.year
    if not title:
        return []
    stems = [word[:5] for word in title]
    pages = description.extent.longest
    keys = [
        f"{EXACT}{year} {crc32(''.join(stems + list(description.part_number)).encode()):x}",
        f"t {''.join(description.title)[:60]}",
        f"y {year} {''.join(title)[:14]}",
    ]
    # A body publishes far more than a person writes, so it needs more of the title.
    if description.person:
        surname = description.person[0][:6]
        keys += {f"a {surname} {stem}": None for stem in (stems[0], stems[-1])}
    elif description.body:
        keys.append(f"a {description.body[0][:6]} {''.join(stems[:4])}")
    # These two find a title that one record begins differently, with a series or a name.
    if len(stems) > 3:
        keys.append(f"e {year} {pages} {''.join(stems[-2:])}")
    if pages > 20 or description.extent.volumes > 1:
        place = description.text("place").lstrip("[ ")[:3].lower()
        keys.append(f"p {pages or description.extent.volumes} {year} {place}")
    if description.script_title:
        keys.append(f"y {year} {''.join(description.script_title)[:14]}")
    return keys


@cache
def description_tags(flavour: Flavour) -> frozenset[str]:
    """The tags that the keys are made from, besides the leader."""
    elements = "title subtitle part_number part_name person body coded_year date extent place"
    selectors = (each for name in elements.split() for each in SOURCES[flavour][name])
    return frozenset({"880", *(each.tag[:4] for each in selectors)})
