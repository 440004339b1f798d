"""What Koha holds, how it saves a record, and what its staff do there."""

import threading
import unicodedata
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone
from itertools import count

from records.record import Field, Flavour, Record, RecordType
from tests.ils.koha.standin import items

ZONE = timezone(timedelta(hours=-8))
_MAPPED = {Flavour.MARC21: ("100", "245", "020"), Flavour.UNIMARC: ("700", "200", "010")}
_TYPE_AT = {Flavour.MARC21: ("942", "a"), Flavour.UNIMARC: ("152", "b")}
_HEADINGS = {
    Flavour.MARC21: {"100": "100", "600": "100", "700": "100", "650": "150"},
    Flavour.UNIMARC: {"600": "200", "700": "200", "606": "250"},
}


@dataclass
class Row:
    record: Record
    timestamp: datetime
    saved: datetime
    framework: str = ""
    locked: bool = False
    broken: bool = False
    holds: int = 0


@dataclass
class Koha:
    """`old` is release 23.05: see `routes` for what it lacks."""

    flavour: Flavour = Flavour.MARC21
    old: bool = False
    client_id: str = "dovetail"
    secret: str = "stand-in-secret"
    oauth: bool = True
    permissions: set = field(
        default_factory=lambda: {"catalogue", "edit_catalogue", "editauthorities"}
    )
    libraries: set = field(default_factory=lambda: {"CPL", "FPL", "MPL"})
    metadata_filter: bool = True
    auto_link: bool = False
    auto_barcode: bool = False
    strip_whitespace: bool = False
    protected: tuple = ()
    """Tags that the overlay rules keep from a PUT."""
    plugin: object = None
    """A function of the record being saved. If it gives None, a new record is not stored."""

    def __post_init__(self):
        self.biblios, self.authorities, self.items, self.deleted = {}, {}, {}, {}
        self.tokens, self.cancelled_holds = set(), 0
        self.lock = threading.RLock()
        self.item_tag = items.TAGS[self.flavour]
        self._ahead = timedelta()
        self._last = {"biblio": 0, "authority": 0, "item": 0}
        self._barcodes = count(70001)

    def now(self):
        return (datetime.now(UTC) + self._ahead).astimezone(ZONE).replace(microsecond=0)

    def pass_time(self, **span):
        self._ahead += timedelta(**span)

    def load(self, *records):
        """Hold an export as it is, with its own numbers, as of a month ago."""
        then = self.now() - timedelta(days=30)
        for record in records:
            biblio = record.record_type is RecordType.BIBLIO
            in_999 = biblio and self.flavour is Flavour.MARC21
            given = record.first("999", "c") if in_999 else record.control("001")
            number = self._number(record.record_type, int(given) if given.isdigit() else None)
            bare = self.without_items(record) if biblio else record
            bare = bare if given.isdigit() else self._numbered(bare, number, biblio)
            kind = "" if biblio else record.first(*_TYPE_AT[self.flavour])
            (self.biblios if biblio else self.authorities)[number] = Row(bare, then, then, kind)
            for text in record.texts(self.item_tag) if biblio else ():
                row = items.row_of(Field(self.item_tag, text), self.flavour)
                row.update(item_id=self._number("item", row["item_id"]), biblio_id=number)
                self.items[row["item_id"]] = row | {"timestamp": then}
                self.libraries |= {row["home_library_id"], row["holding_library_id"]}

    def save_biblio(self, record, number=None):
        """A new record keeps any item fields in its text, though they make no items."""
        old = self.biblios.get(number)
        record = self._tidied(self.without_items(record) if old else record)
        if record is None:
            return None
        number = number or self._number("biblio")
        if self.auto_link:
            record = record.with_fields(map(self._linked, record.fields))
        record = self._numbered(record, number, biblio=True)
        row = self.biblios.setdefault(number, Row(record, self.now(), self.now()))
        tags = _MAPPED[self.flavour]
        if not self.old or any(list(row.record.texts(t)) != list(record.texts(t)) for t in tags):
            row.timestamp = self.now()
        row.record, row.saved = record, self.now()
        return number

    def save_authority(self, record, number=None, kind=""):
        number = number or self._number("authority")
        row = self.authorities.setdefault(number, Row(record, self.now(), self.now()))
        row.framework = kind or row.framework
        tag, code = _TYPE_AT[self.flavour]
        record = _with(self._tidied(record), Field.of(tag, "  ", [(code, row.framework)]))
        row.record = self._numbered(record, number, biblio=False)
        row.timestamp = row.saved = self.now()
        return number

    def add_item(self, biblio, **columns):
        row = items.BLANK | {"acquisition_date": str(self.now().date())} | columns
        if self.auto_barcode and not row["external_id"]:
            row["external_id"] = str(next(self._barcodes))
        number = self._number("item")
        self.items[number] = row | {"item_id": number, "biblio_id": biblio}
        self.edit_item(number)
        return number

    def edit_item(self, number, **columns):
        row = self.items[number]
        row.update(columns, timestamp=self.now())
        if "callnumber" in columns or not row["call_number_sort"]:
            row["call_number_sort"] = (row["callnumber"] or "").upper().replace(" ", "_") or None

    def items_of(self, biblio):
        return [row for row in self.items.values() if row["biblio_id"] == biblio]

    def delete_biblio(self, number):
        for row in self.items_of(number):
            del self.items[row["item_id"]]
        self.cancelled_holds += self.biblios.pop(number).holds
        self.deleted[number] = self.now()

    def merge(self, number, duplicate):
        for row in self.items_of(duplicate):
            self.edit_item(row["item_id"], biblio_id=number)
        self.biblios[number].holds += self.biblios[duplicate].holds
        self.biblios[duplicate].holds = 0
        self.delete_biblio(duplicate)

    def exported(self, number):
        """A record as Koha's export tool gives it."""
        record = self.biblios[number].record
        fields = [items.field_of(row, self.flavour) for row in self.items_of(number)]
        at = sum(each.tag <= self.item_tag for each in record.fields)
        return record.with_fields([*record.fields[:at], *fields, *record.fields[at:]])

    def export(self):
        return [*map(self.exported, self.biblios), *(r.record for r in self.authorities.values())]

    def without_items(self, record):
        return record.with_fields(each for each in record.fields if each.tag != self.item_tag)

    def _number(self, table, given=None):
        self._last[table] = max(self._last[table], given) if given else self._last[table] + 1
        return given or self._last[table]

    def _tidied(self, record):
        fields = []
        for each in Record(unicodedata.normalize("NFC", record.text), self.flavour).fields:
            parts = [(c, v.strip() if self.strip_whitespace else v) for c, v in each.subfields]
            if each.is_control:
                fields.append(each)
            elif any(value for code, value in parts if code != "9"):
                fields.append(Field.of(each.tag, each.head, parts))
        record = _with(record.with_fields(fields), Field("005", f"{self.now():%Y%m%d%H%M%S}.0"))
        if self.flavour is Flavour.UNIMARC and record.record_type is RecordType.BIBLIO:
            coded = (record.first("100", "a") or f"{self.now():%Y%m%d}").ljust(36)
            record = _with(record, Field.of("100", "  ", [("a", f"{coded[:26]}50{coded[28:]}")]))
        return self.plugin(record) if self.plugin else record

    def _numbered(self, record, number, biblio):
        if biblio and self.flavour is Flavour.MARC21:
            return _with(record, Field.of("999", "  ", [("c", str(number)), ("d", str(number))]))
        return _with(record, Field("001", str(number)))

    def _linked(self, heading):
        tag = _HEADINGS[self.flavour].get(heading.tag)
        for number, row in self.authorities.items() if tag and not heading.values("9") else ():
            if row.record.values(tag, "a") == heading.values("a"):
                return Field.of(heading.tag, heading.head, [*heading.subfields, ("9", str(number))])
        return heading


def _with(record, new):
    fields = [each for each in record.fields if each.tag != new.tag]
    at = next((n for n, each in enumerate(fields) if each.tag > new.tag), len(fields))
    return record.with_fields([*fields[:at], new, *fields[at:]])
