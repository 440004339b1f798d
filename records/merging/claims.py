"""Whose each field of a record is. A field is known by a fingerprint of what it says."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b

from records.items.fields import without_items
from records.links import address_of
from records.merging.keys import Strictness, key
from records.merging.pairing import Side, paired
from records.merging.renumbering import renumbered
from records.merging.safeguards.control_numbers import same_record
from records.record import Field, Flavour, Record
from records.system.marks import is_mark

# Notes, subjects, added entries and series: what a cataloguer adds to a vendor's record.
ENRICHING = {
    Flavour.MARC21: ("246", "5", "6", "7", "80", "81", "83"),
    Flavour.UNIMARC: ("3", "5", "6", "7"),
    Flavour.PICA: ("037", "04"),
}
_BOOKKEEPING = ("001", "003", "005")


@dataclass(frozen=True, slots=True)
class Claims:
    """One member's. `others` are the fields that other members of the record have a claim to."""

    owned: frozenset[str] = frozenset()
    shared: frozenset[str] = frozenset()
    others: frozenset[str] = frozenset()


@lru_cache(maxsize=2000)
def fingerprint(field: Field) -> str:
    """A link is the same link whatever proxy or note it has been given."""
    text = "".join(key(field, Strictness.CLAIMED))
    return blake2b(text.encode(), digest_size=5).hexdigest()


def described(record: Record) -> list[Field]:
    """The fields that a vendor can add, change or drop."""
    if record.flavour is Flavour.PICA:
        return [
            f for f in record.fields if f.tag[0] == "0" and f.tag[:3] != "001" and f.tag != "003@"
        ]
    fields = without_items(record).fields
    return [field for field in fields if field.tag not in _BOOKKEEPING and not is_mark(field)]


def fingerprints(fields: Iterable[Field], sent: Iterable[Field] = ()) -> dict[Field, str]:
    """A field counts as the one that was `sent` despite a proxy's host name or a new $6 or $8."""
    fields, sent = list(dict.fromkeys(fields)), list(sent)
    links = [field for field in sent if address_of(field)]
    found = {}
    seen: dict[str, int] = {}
    for field, as_sent in zip(fields, renumbered(fields, sent), strict=True):
        held = address_of(field)
        twins = held and [each for each in links if _is_rewritten(held, address_of(each))]
        mark = fingerprint(twins[0] if twins else as_sent)
        # One address may stand in several fields, as for the text and for its cover.
        before = seen.get(mark, 0)
        found[field] = f"{mark}{before or ''}"
        seen[mark] = before + 1
    return found


def in_numbering_of(other: Record, base: Record, claims: Claims) -> tuple[Record, Claims]:
    """What the vendor last sent, and the claims to it, with the other's numbers in $6 and $8."""
    fields = renumbered(base.fields, other.fields)
    if fields == base.fields:
        return base, claims
    moved = base.with_fields(fields)
    before, after = (fingerprints(described(each)).values() for each in (base, moved))
    marks = dict(zip(before, after, strict=False))

    def follow(claimed: frozenset[str]) -> frozenset[str]:
        return frozenset(marks.get(mark, mark) for mark in claimed)

    return moved, Claims(follow(claims.owned), follow(claims.shared), follow(claims.others))


def claims_after(
    claims: Claims, existing: Record | None, incoming: Record, result: Record, *, adopting: bool
) -> Claims:
    """`adopting` means that the member is new, and that nobody else describes the record."""
    sent = described(incoming)
    before = set(fingerprints(described(existing), sent).values()) if existing else set()
    after = set(fingerprints(described(result), sent).values())
    its_own = adopting and existing is not None and same_record(existing, incoming)
    # What the overlay set has kept of its earlier versions is still no work of ours.
    owned, shared = set(claims.owned & after), set()
    for field, mark in fingerprints(sent).items():
        if mark in claims.owned:
            owned.add(mark)
        elif mark in claims.shared:
            shared.add(mark)
        elif mark in after:
            core = adopting and not field.tag.startswith(ENRICHING[incoming.flavour])
            its = (
                mark not in before or mark in claims.others or address_of(field) or its_own or core
            )
            (owned if its else shared).add(mark)
    return Claims(frozenset(owned), frozenset(shared), claims.others)


def corrected_links(existing: Record, sent: Record, claims: Claims) -> list[Field]:
    """Our versions of the vendor's links: those that have taken the place of one, at its host."""

    def links(record: Record) -> Side:
        marks = fingerprints(filter(address_of, described(record)), sent.fields)
        return {mark: field for field, mark in marks.items()}

    given, claimed = links(sent), claims.owned | claims.shared | claims.others
    held = {m: f for m, f in links(existing).items() if m in given or m not in claimed}
    return [
        ours.field
        for base, ours, _theirs in paired(given, held, given, existing, loose=False)
        if base.mark in claims.owned
        and ours.mark not in ("", base.mark)
        and _host_and_path(address_of(ours.field))[0] == _host_and_path(address_of(base.field))[0]
    ]


def _is_rewritten(held: str, sent: str) -> bool:
    """EZproxy makes books-vendor-example.proxy.library.example of books.vendor.example."""
    (host, path), (own_host, own_path) = (_host_and_path(each) for each in (held, sent))
    dashed, own = (name.replace(".", "-").removeprefix("www-") for name in (host, own_host))
    return path == own_path and dashed.startswith(own + "-") and host.count(".") > 1


def _host_and_path(key: str) -> tuple[str, str]:
    host = re.split("[/?#]", key)[0]
    return host, key[len(host) :]
