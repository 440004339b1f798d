"""What a withdrawn title takes with it."""

from feeds.collections.keys import has_oclc_number
from records.items.fields import has_items
from records.merging.claims import Claims, address, described, fingerprints
from records.merging.safeguards.numbers import NUMBER_TAGS
from records.record import Field, Flavour, Record
from records.system.numbering import Numbering


def without_member(existing: Record, sent: Record, claims: Claims, *, number: bool) -> Record:
    """Without the vendor's links, and its `number`. An OCLC number is everybody's, and stays."""
    prints = fingerprints(described(existing), described(sent))
    own = set(fingerprints(filter(address, described(sent))).values()) - claims.others
    going = {field for field, mark in prints.items() if mark in own}
    # So does one of its links to which we have added a parameter.
    stems = tuple(address(f) + sign for f in described(sent) if address(f) for sign in "?&#")
    going.update(
        f
        for f, mark in prints.items()
        if address(f).startswith(stems) and mark not in claims.others
    )
    if number and existing.flavour is not Flavour.PICA and not has_oclc_number(sent):
        going.update(_numbers(existing, sent))
    fields = [field for field in existing.fields if field not in going]
    return existing.with_fields(fields) if going else existing


def _numbers(existing: Record, sent: Record) -> list[Field]:
    marc21 = existing.flavour is Flavour.MARC21
    number, agency = sent.control("001").strip(), sent.control("003").strip() if marc21 else ""
    forms = {number, f"({agency}){number}"} if number else set(sent.values("035", "a")[:1])
    forms.update(each for each in sent.values("035", "a") if each.endswith(f"){number}"))
    found = [f for f in existing.fields if f.tag == "035" and set(f.values("")) <= forms]
    same_agency = not marc21 or existing.control("003").strip() == agency
    if number and existing.control("001").strip() == number and same_agency:
        found += [f for f in existing.fields if f.tag == "001" or (marc21 and f.tag == "003")]
    return found


def is_all_its_own(
    existing: Record, sent: Record, claims: Claims, numbering: Numbering | None
) -> bool:
    """Whether the record has no items, and nobody has added to it or taken from it."""
    if has_items(existing):
        return False
    numbers = NUMBER_TAGS[existing.flavour]

    def telling(record: Record) -> set[str]:
        fields = [f for f in described(record) if not (numbering and numbering.owns(f))]
        prints = fingerprints(fields, described(sent))
        return {mark for field, mark in prints.items() if field.tag not in numbers}

    return telling(sent) & claims.owned <= telling(existing) <= claims.owned
