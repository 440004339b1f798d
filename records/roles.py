"""Which fields of each format are links, items, numbers, headings and holdings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from records.record import Field, Flavour


@dataclass(frozen=True, slots=True)
class Roles:
    links: Mapping[str, str]
    """Each tag, with the codes that may hold its address, the likelier first."""
    own_links: tuple[str, ...]
    """Those of them that can lead to the publication itself."""
    numbers: tuple[str, ...]
    headings: re.Pattern[str]
    """Matches the tags that can be linked to an authority record."""
    authority_codes: str
    holdings: tuple[str, ...]
    item: str = ""
    hosts: tuple[str, ...] = ()
    class_numbers: tuple[str, ...] = ()
    last_change: str = "005"


ROLES = {
    Flavour.MARC21: Roles(
        links={"856": "u"},
        own_links=("856",),
        numbers=("010", "015", "016", "020", "022", "024", "028", "035"),
        headings=re.compile("[1-7]|8[0-3]|880"),
        authority_codes="901",
        holdings=tuple(map(str, (*range(852, 856), *range(863, 869), *range(876, 879)))),
        item="952",
        hosts=("773",),
        class_numbers=("050", "055", "060", "070", "080", "082", "083", "086"),
    ),
    Flavour.UNIMARC: Roles(
        links={"856": "u"},
        own_links=("856",),
        numbers=("010", "011", "013", "017", "020", "035", "071", "073"),
        headings=re.compile("[2-7]"),
        authority_codes="93",
        holdings=("852",),
        item="995",
        hosts=("461", "463"),
        class_numbers=("675", "676", "680"),
    ),
    Flavour.PICA: Roles(
        links={"009P": "ua", "009Q": "u", "017C": "u", "017G": "u"},
        own_links=("017C", "009Q"),
        numbers=(
            *("003D", "003O", "004A", "004D", "004F", "004J", "004K", "004P", "004U", "004V"),
            *("005A", "005B", "005I", "005P", "006A", "006G", "006X", "006Y", "006Z", "007G"),
            *("007I", "007K", "007N", "004C", "004L", "007D"),
        ),
        headings=re.compile("0(?:22|2[89]|30|4[14]|65)"),
        authority_codes="987",
        holdings=("203@", "208@", "209A"),
        last_change="001B",
    ),
}
_LINKS = {tag: codes for roles in ROLES.values() for tag, codes in roles.links.items()}
LAST_CHANGE_TAGS = frozenset(roles.last_change for roles in ROLES.values())


def address_codes(tag: str) -> str:
    """The subfields in which a field with this tag gives a web address, if it is a link."""
    return _LINKS.get(tag, "")


def address_code(field: Field) -> str:
    """The one that this field uses."""
    return next(filter(field.values, _LINKS[field.tag]), "") if field.tag in _LINKS else ""
