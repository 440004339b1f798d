"""Where a library system keeps its own number for a record."""

import re
from dataclasses import dataclass
from functools import lru_cache

from records.merging.order import insert_field
from records.record import FIELD_MARK, Field, Flavour, Record, RecordType
from records.selector import Selector, SelectorError
from records.translation import gettext

PRESETS = {
    "koha": "Koha",
    "evergreen": "Evergreen",
    "folio": "FOLIO",
    "alma": "Alma",
    "sierra": "Sierra",
}
LONGEST_NUMBER = 200
_SERIAL = r"[1-9][0-9]*"


@dataclass(frozen=True, slots=True)
class Numbering:
    """The number is in `code` of `tag`, or is the whole of a control field.

    `companions` are other tags that the system fills for itself, and that go with the number.
    A field with other `indicators`, or a code outside `codes`, is somebody else's use of the tag.
    """

    tag: str
    code: str = ""
    shape: str = r".+"
    companions: tuple[str, ...] = ()
    indicators: str = ""
    codes: str = ""

    def __str__(self) -> str:
        return f"{self.tag}${self.code}" if self.code else self.tag

    def read(self, record: Record) -> str:
        for text in record.texts(self.tag):
            field = Field(self.tag, text)
            if self.owns(field):
                number = (field.values(self.code)[0] if self.code else text).strip()
                if self.fits(number):
                    return number
        return ""

    def fits(self, number: str) -> bool:
        plain = len(number) <= LONGEST_NUMBER and number.isprintable()
        return plain and re.fullmatch(self.shape, number) is not None

    def owns(self, field: Field) -> bool:
        if field.tag != self.tag:
            return field.tag in self.companions
        if not self.code:
            return True
        codes = {code for code, _value in field.subfields}
        known = not self.codes or codes <= set(self.codes)
        return self.code in codes and known and field.head.startswith(self.indicators)

    def fields(self, record: Record) -> list[Field]:
        tags = (*self.companions, self.tag)
        found = (Field(tag, text) for tag in tags for text in record.texts(tag))
        return list(filter(self.owns, found))

    def with_fields(self, record: Record, own: list[Field]) -> Record:
        """The record with these number fields in place of any that it has."""
        if self.fields(record) == own:
            return record
        fields = [field for field in record.fields if not self.owns(field)]
        for field in own:
            insert_field(fields, field)
        return record.with_fields(fields)

    def stamped(self, record: Record, number: str) -> Record:
        """The record, made to carry this number if it does not."""
        if self.read(record) == number:
            return record
        head = "" if record.flavour is Flavour.PICA else self.indicators.ljust(2)
        own = Field.of(self.tag, head, [(self.code, number)]) if self.code else None
        return self.renumbered(record, [own or Field(self.tag, number)])

    def renumbered(self, record: Record, own: list[Field]) -> Record:
        """Like `with_fields`, but an 001 that has to give way is kept as an 035."""
        result = self.with_fields(record, own)
        number = record.control("001").strip()
        if not number or result.control("001").strip() == number:
            return result
        agency = record.control("003").strip() if record.flavour is Flavour.MARC21 else ""
        named = agency and not number.startswith("(")
        moved = Field.of("035", "  ", [("a", f"({agency}){number}" if named else number)])
        fields = result.fields
        if moved.values("a")[0] not in result.values("035", "a"):
            insert_field(fields, moved)
        return result.with_fields(fields)

    def without_foreign(self, record: Record) -> Record:
        """An outsider's record without what would pass for our number. Its 001 is its identity."""
        if record.flavour is Flavour.PICA or FIELD_MARK + self.tag not in record.text:
            return record
        kept = [f for f in self.fields(record) if f.is_control or f.tag != self.tag]
        return self.with_fields(record, kept)


# Other systems keep items in 999, with a $c that means something else.
KOHA_999 = Numbering("999", "c", _SERIAL, codes="abcd")


@lru_cache(maxsize=64)
def numbering_for(system: str, flavour: Flavour, record_type: RecordType) -> Numbering | None:
    """`system` is a preset or a selector. None if it has no number for such a record."""
    control = ("001", "003") if flavour is Flavour.MARC21 else ("001",)
    if system not in PRESETS:
        selector = Selector.parse(system)
        if selector.is_pica != (flavour is Flavour.PICA):
            return None
        companions = control[1:] if selector.tag == "001" else ()
        return Numbering(selector.tag, selector.subfields, companions=companions)
    if flavour is Flavour.PICA:
        return None
    if system == "koha" and record_type is RecordType.BIBLIO:
        if flavour is Flavour.MARC21:
            return KOHA_999
        return Numbering("001", shape=_SERIAL, companions=("090",))
    return {
        "koha": Numbering("001", shape=_SERIAL, companions=control[1:]),
        "evergreen": Numbering("901", "c", _SERIAL),
        "folio": Numbering("999", "i", companions=control, indicators="ff"),
        "alma": Numbering("001", shape="[0-9]+", companions=control[1:]),
        "sierra": Numbering("907", "a"),
    }[system]


def system_name(given: str) -> str:
    """A preset's name, or a selector in its usual form. Raises `SelectorError`."""
    if (name := given.strip().casefold()) in PRESETS:
        return name
    remedy = gettext("Give one of %s, or one control field or subfield, such as 001 or 907$a.")
    try:
        selector = Selector.parse(given.strip())
    except SelectorError:
        selector = None
    if selector and selector.is_whole and re.fullmatch(r"[0-9]{3}[A-Z@]?", selector.tag):
        control = selector.tag.startswith("00") and not selector.is_pica
        if len(selector.subfields) == (0 if control else 1):
            return str(selector)
    cause = gettext("“%s” does not say where a record number is.") % given
    raise SelectorError(f"{cause} {remedy % ', '.join(PRESETS)}")
