"""Giving the kept record a removed one's numbers, so that they still find it."""

from collections.abc import Callable
from dataclasses import dataclass

from catalog.models import LibrarySystem
from records import identifiers
from records.merging.order import place_for
from records.record import SUBFIELD_MARK, Field, Flavour, Record, RecordType


@dataclass(frozen=True, slots=True)
class _Number:
    """Where a kind of number lives. With `cancelled`, a record has only one current number."""

    tag: str
    codes: str
    normal: Callable[[str], str]
    cancelled: str = ""
    one_field: bool = False

    def key(self, value: str) -> str:
        return self.normal(value) or value.strip()


_LCCN = _Number("010", "az", identifiers.lccn, cancelled="z", one_field=True)
_STANDARD = {
    (Flavour.MARC21, RecordType.BIBLIO): (
        _LCCN,
        _Number("020", "az", identifiers.isbn),
        _Number("022", "ayz", identifiers.issn, cancelled="z"),
    ),
    (Flavour.MARC21, RecordType.AUTHORITY): (_LCCN,),
    (Flavour.UNIMARC, RecordType.BIBLIO): (
        _Number("010", "az", identifiers.isbn),
        _Number("011", "ayz", identifiers.issn, cancelled="y"),
    ),
}
PICA_TAGS = frozenset(
    {"003D", "003O", "004A", "004D", "004J", "004P", "005A", "005B", "005I", "005P"}
    | {"004K", "006A", "006X", "007G", "007I"}
)


def system_number(record: Record, system: LibrarySystem) -> str:
    """The number by which the library system knows the record."""
    if system.name != "koha":
        return system.number_in(record)
    if (record.flavour, record.record_type) == (Flavour.MARC21, RecordType.BIBLIO):
        return record.first("999", "c")
    return record.control_number


def former_ppn(keeper: Record, loser: Record) -> list[Field]:
    ppn = loser.control_number
    return [Field.of("003D", "", [("0", ppn)])] if ppn and ppn != keeper.control_number else []


def with_numbers(keeper: Record, loser: Record) -> Record:
    """For MARC 21 and UNIMARC. PICA+ numbers are carried as whole fields."""
    fields = keeper.fields
    for number in _STANDARD.get((keeper.flavour, keeper.record_type), ()):
        for text in loser.texts(number.tag):
            _carry(number, Field(number.tag, text), fields)
    _carry_control_numbers(keeper, loser, fields)
    return keeper.with_fields(fields)


def _carry(number: _Number, field: Field, fields: list[Field]) -> None:
    own = [each for each in fields if each.tag == number.tag]
    known = {number.key(value) for each in own for value in each.values(number.codes)}
    superseded = number.cancelled and any(each.values("a") for each in own)
    parts = [
        (number.cancelled if code == "a" and superseded else code, value)
        for code, value in field.subfields
        if code not in number.codes or number.key(value) not in known
    ]
    numbers = [(code, value) for code, value in parts if code in number.codes]
    if not numbers:
        return
    if own and (number.one_field or superseded):
        added = "".join(SUBFIELD_MARK + code + value for code, value in numbers)
        fields[fields.index(own[0])] = Field(number.tag, own[0].text + added)
    else:
        _insert(Field.of(number.tag, field.head, parts), fields)


def _carry_control_numbers(keeper: Record, loser: Record, fields: list[Field]) -> None:
    ours = _control_numbers(keeper)
    known = {_control_key(value) for _code, value in ours}
    has_oclc = any(code == "a" and identifiers.oclc(value) for code, value in ours)
    for code, value in _control_numbers(loser):
        if (key := _control_key(value)) not in known:
            known.add(key)
            current = code == "a" and not (has_oclc and identifiers.oclc(value))
            has_oclc = has_oclc or (current and bool(identifiers.oclc(value)))
            _insert(Field.of("035", "  ", [("a" if current else "z", value)]), fields)


def _control_numbers(record: Record) -> list[tuple[str, str]]:
    """Each as the subfield of 035 that would hold it."""
    found = [(code, value) for code in "az" for value in record.values("035", code)]
    marc21 = record.flavour is Flavour.MARC21
    if number := record.control_number.strip():
        agency = record.control("003") if marc21 else next(iter(record.values("801", "b")), "")
        if oclc := identifiers.oclc(number):
            found.append(("a", f"(OCoLC){oclc}"))
        else:
            found.append(("a", f"({agency.strip()}){number}" if agency.strip() else number))
    if marc21:
        merged = map(str.strip, record.values("019", "a"))
        found += [("z", f"(OCoLC){value}") for value in merged if value.isdecimal()]
    return [(code, value) for code, value in found if value.strip()]


def _control_key(value: str) -> str:
    oclc = identifiers.oclc(value)
    return f"(ocolc){oclc}" if oclc else "".join(value.casefold().split())


def _insert(field: Field, fields: list[Field]) -> None:
    fields.insert(place_for(field.tag, [each.tag for each in fields]), field)
