"""Cheap, selective keys that similar records are likely to share.

Each leaves out something that cataloguers get wrong or record differently, so that one slip never
hides a record. They are stored in an index: after changing them, have a migration rebuild it.
"""

from zlib import crc32

from records.description import names, physical, titles
from records.description.description import Description, remembered
from records.description.sources import selectors
from records.description.spelling import terms
from records.description.words import Words
from records.record import Flavour, Record
from records.selector import Selector, tags_of

EXACT = "x "
"""Begins the key that is followed up even when many records have it."""

_ELEMENTS = "title subtitle part_number part_name coded_year date person body bodies extent place"
TAGS = {
    flavour: tags_of(
        [Selector("880"), *(s for name in _ELEMENTS.split() for s in selectors(flavour, name))]
    )
    for flavour in Flavour
}


def description_keys(record: Record) -> list[str]:
    return keys_of(Description(record, TAGS[record.flavour]))


class SharedKeys:
    """`description_keys` for versions of the same records, which seldom differ in these fields."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], list[str]] = {}

    def __call__(self, record: Record) -> list[str]:
        read = (record.flavour, record.leader[6:9], *TAGS[record.flavour].lines(record.text))
        if read not in self._known:
            self._known[read] = description_keys(record)
        return self._known[read]


def title_key(description: Description) -> str:
    """The key that all records with this title proper have."""
    return f"t {''.join(titles.title(description).proper)[:32]}"


@remembered
def keys_of(description: Description) -> list[str]:
    """The record's keys, the exact ones first."""
    title, year = titles.title(description).whole, description.year
    if not title:
        return []
    letters, stems = "".join(title), [word[:5] for word in title]
    pages = physical.extent(description).longest
    keys = [
        _exact(year, title + description.part_number),
        f"y {year} {letters[:14]}",
        # Cataloguers disagree on where the title proper ends.
        *dict.fromkeys([title_key(description), f"t {letters[:32]}"]),
    ]
    if numbering := terms(description.text("part_number")):
        # What one record has in $n, another leaves in the title or calls the part's name.
        name = terms(description.text("part_name"))
        whole = title[: len(title) - len(name)] + numbering + name
        undivided = [_exact(year, whole), *keys, f"t {''.join(whole)[:32]}"]
        keys = list(dict.fromkeys(undivided))
    # A body publishes far more than a person writes, so it needs more of the title.
    if description.text("person") and (people := names.people(description)):
        surname = "".join(people[0].surname)[:6]
        keys += {f"a {surname} {stem}": None for stem in (stems[0], stems[-1])}
    elif body := terms(description.text("body") or description.text("bodies")):
        # "Proceedings" may or may not go on to name the conference, and a report its issuer.
        own = [word[:5] for word in title if word not in body] or stems
        keys.append(f"a {body[0][:6]} {''.join(own[:4])}")
    # These two find a title that one record begins differently, with a series or a name.
    if len(stems) > 3:
        keys.append(f"e {year} {pages} {''.join(stems[-2:])}")
    if pages > 20 or physical.extent(description).volumes > 1:
        place = description.text("place").replace("\0", "").lstrip("[ ")[:3].lower()
        keys.append(f"p {pages or physical.extent(description).volumes} {year} {place}")
    if script := titles.script_title(description).whole:
        keys.append(f"y {year} {''.join(script)[:14]}")
    return keys


def _exact(year: int, title: Words) -> str:
    """The year and all the words, in any order: a part may come before the subtitle or after it."""
    return f"{EXACT}{year} {crc32(''.join(sorted([word[:5] for word in title])).encode()):x}"
