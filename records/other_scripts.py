"""Reading a record in several scripts: each 880 after its field, and which way a text runs."""

import re
import unicodedata
from collections.abc import Sequence

from records.record import Field

_LINK = re.compile(r" *([0-9]{3})-([0-9]+)")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdcf\ufdf0-\ufdff\ufe70-\ufefc]")


def _link(field: Field) -> tuple[str, int] | None:
    """The regular field's tag and the occurrence number, from either of the two fields."""
    found = _LINK.match("".join(field.values("6")[:1]))
    return (found[1] if field.tag == "880" else field.tag, int(found[2])) if found else None


def tag_meant(field: Field) -> str:
    """The tag that an 880 gives in another script, and any other field's own."""
    link = _link(field) if field.tag == "880" else None
    return link[0] if link else field.tag


def beside_their_fields[Row: Sequence[Field | None]](rows: Sequence[Row]) -> list[Row]:
    """Aligned rows, with each 880 moved to follow its field, or else the last of that tag."""
    linked: dict[tuple[int, tuple[str, int] | None], int] = {}
    last: dict[str, int] = {}
    scripts: dict[int, list[tuple[int, Field]]] = {}
    for place, row in enumerate(rows):
        for column, field in enumerate(row):
            if field and field.tag == "880":
                scripts.setdefault(place, []).append((column, field))
            elif field:
                last[field.tag] = place
                if link := _link(field):
                    linked[column, link] = place

    def rank(place: int) -> tuple[int, bool]:
        if place not in scripts:
            return place, False
        mates = (linked.get((column, _link(field))) for column, field in scripts[place])
        mate = next((each for each in mates if each is not None), None)
        return last.get(tag_meant(scripts[place][0][1]), place) if mate is None else mate, True

    return [rows[place] for place in sorted(range(len(rows)), key=rank)]


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and bool(_RIGHT_TO_LEFT.search(text))


def runs_right_to_left(field: Field) -> bool:
    """By its first letter, apart from control subfields such as $6."""
    letters = (each for code, value in field.subfields if code.isalpha() for each in value)
    ways = (way for way in map(unicodedata.bidirectional, letters) if way in ("L", "R", "AL"))
    return next(ways, "L") != "L"
