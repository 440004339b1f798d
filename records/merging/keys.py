"""When two fields are the same: when their keys are equal, at the strictness that is asked for."""

import re
from enum import Enum, auto
from functools import lru_cache

from records.folding import fold
from records.links import address_key, address_of
from records.merging.linkage import unlinked, without_groups
from records.record import SUBFIELD_MARK, Field, Flavour
from records.roles import ROLES, address_code

# A link, or a subfield that is empty or has space at either end. The mark itself counts as space.
_UNTIDY = re.compile(r"\x1f(?:9|.?(?:\s|\Z))|\s(?:\x1f|\Z)", re.DOTALL)
# The subfields of a heading that are neither its text nor its links, such as relators.
_BESIDE = {Flavour.MARC21: "4568i", Flavour.UNIMARC: "45678", Flavour.PICA: "4BTU"}


class Strictness(Enum):
    CONTENT = auto()
    """Letter for letter, but in any order of subfields, and without the numbers in $6 and $8."""
    SAVED = auto()
    """Without what a library system changes on saving: stray spaces, empty subfields and $9."""
    CLAIMED = auto()
    """As SAVED, but a link is only its address. Collections store digests of it, so it is fixed."""
    WORDING = auto()
    """Without indicators, closing punctuation, proxies, or links to fields and authorities."""
    HEADING = auto()
    """Despite case, accents, punctuation and relators, and whether main or added entry."""


def key(field: Field, strictness: Strictness, flavour: Flavour = Flavour.MARC21) -> Field:
    """The field without what does not count. Only HEADING depends on the flavour."""
    match strictness:
        case Strictness.SAVED:
            return _saved(field)
        case Strictness.CLAIMED:
            address = address_of(field)
            return Field(field.tag, address) if address else _saved(field)
        case Strictness.CONTENT:
            text = without_groups(field.text if field.tag == "880" else unlinked(field.text))
            head, *parts = text.split(SUBFIELD_MARK)
            return Field(field.tag, SUBFIELD_MARK.join([head, *sorted(parts)]))
        case Strictness.WORDING:
            link, marc = address_code(field), len(field.tag) == 3
            said = (
                (code, address_key(value) if link and code == link else value.rstrip(" .,"))
                for code, value in field.subfields
                if not (marc and code in "0689")
            )
            return Field.of(field.tag, "", said)
        case Strictness.HEADING:
            return _heading(field, flavour)


def _saved(field: Field) -> Field:
    if field.is_control:
        return Field(field.tag, field.text.rstrip())
    if not _UNTIDY.search(field.text, max(field.text.find(SUBFIELD_MARK), 0)):
        return field
    links = "9" if len(field.tag) == 3 else ""
    parts = ((code, value.strip()) for code, value in field.subfields if code != links)
    return Field.of(field.tag, field.head, (part for part in parts if part[1]))


@lru_cache(maxsize=4096)
def _heading(field: Field, flavour: Flavour) -> Field:
    kind, ignored = field.tag, ROLES[flavour].authority_codes + _BESIDE[flavour]
    if flavour is Flavour.MARC21:
        ignored += "j" if kind[1:] == "11" else "e"
        # Control codes and a series' numbering are no part of the heading.
        ignored += "vwx" if kind[0] == "8" else "w"
        if kind[0] == "6":
            kind += field.head[1:2]
        elif kind in ("100", "110", "111", "130"):
            kind = "7" + kind[1:]
    elif flavour is Flavour.UNIMARC and kind[0] == "7":
        kind = kind[:2]
    # C, C++ and C# are three subjects, which folding would make one.
    words = [
        (code, fold(value) + "".join(sign for sign in value if sign in "+#♯♭"))
        for code, value in field.subfields
        if code not in ignored
    ]
    return Field.of(kind, "", words) if words else field
