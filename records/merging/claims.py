"""Whose each field of a record is. A field is known by a fingerprint of what it says."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b

from records.items.fields import without_items
from records.links import address_key
from records.merging.safeguards.links import LINK_TAGS
from records.record import Field, Flavour, Record
from records.system import substance
from records.system.marks import is_mark

_LINK_TAGS = frozenset(tag for tags in LINK_TAGS.values() for tag in tags)
_BOOKKEEPING = ("001", "003", "005")


@dataclass(frozen=True, slots=True)
class Claims:
    """One member's. `others` are the fields that other members of the record have a claim to."""

    owned: frozenset[str] = frozenset()
    shared: frozenset[str] = frozenset()
    others: frozenset[str] = frozenset()


def address_code(field: Field) -> str:
    return "a" if field.tag == "009P" and not field.values("u") else "u"


def address(field: Field) -> str:
    """That of a link field, behind any proxy."""
    if field.tag not in _LINK_TAGS:
        return ""
    found = field.values(address_code(field))
    return address_key(found[0]) if found else ""


@lru_cache(maxsize=2000)
def fingerprint(field: Field) -> str:
    """A link is the same link whatever proxy or note it has been given."""
    text = address(field) or substance.key(field).text
    return blake2b((field.tag + text).encode(), digest_size=5).hexdigest()


def described(record: Record) -> list[Field]:
    """The fields that a vendor can add, change or drop."""
    if record.flavour is Flavour.PICA:
        return [
            f for f in record.fields if f.tag[0] == "0" and f.tag[:3] != "001" and f.tag != "003@"
        ]
    fields = without_items(record).fields
    return [field for field in fields if field.tag not in _BOOKKEEPING and not is_mark(field)]


def fingerprints(fields: Iterable[Field], sent: Iterable[Field] = ()) -> dict[Field, str]:
    """A link that a proxy has put under its own host name counts as the one that was `sent`."""
    links = [field for field in sent if address(field)]
    found = {}
    seen: dict[str, int] = {}
    for field in dict.fromkeys(fields):
        held = address(field)
        twins = held and [each for each in links if _is_rewritten(held, address(each))]
        mark = fingerprint(twins[0] if twins else field)
        # One address may stand in several fields, as for the text and for its cover.
        before = seen.get(mark, 0)
        found[field] = f"{mark}{before or ''}"
        seen[mark] = before + 1
    return found


def _is_rewritten(held: str, sent: str) -> bool:
    """EZproxy makes books-vendor-example.proxy.library.example of books.vendor.example."""
    (host, path), (own_host, own_path) = (_host_and_path(each) for each in (held, sent))
    dashed, own = (name.replace(".", "-").removeprefix("www-") for name in (host, own_host))
    return path == own_path and dashed.startswith(own + "-") and host.count(".") > 1


def _host_and_path(key: str) -> tuple[str, str]:
    host = re.split("[/?#]", key)[0]
    return host, key[len(host) :]
