"""Items, which Koha keeps one to a field: 952 in MARC 21 and 995 in UNIMARC."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass

from records.identifiers import control_number
from records.merging.order import place_for
from records.messages import Message
from records.pica.levels import Levels
from records.record import FIELD_MARK, SUBFIELD_MARK, Field, Flavour, Record, RecordType
from records.roles import ROLES
from records.translation import Labelled
from records.translation import gettext_noop as _

NUMBER = "9"


class ItemAction(Labelled):
    ALWAYS_ADD = "always_add", _("Always add items")
    ADD_ONLY_FOR_MATCHES = "add_only_for_matches", _("Add items only if the record matched")
    ADD_ONLY_FOR_NEW = "add_only_for_new", _("Add items only if the record did not match")
    REPLACE = "replace", _("Update or add items only if the record matched")
    IGNORE = "ignore", _("Ignore items")


_TAKING = {
    True: (ItemAction.ALWAYS_ADD, ItemAction.ADD_ONLY_FOR_MATCHES, ItemAction.REPLACE),
    False: (ItemAction.ALWAYS_ADD, ItemAction.ADD_ONLY_FOR_NEW),
}


@dataclass(frozen=True, slots=True)
class ItemResult:
    record: Record
    added: int = 0
    replaced: int = 0
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class _Layout:
    tag: str
    barcode: str
    due: str
    signs: str
    """A field with none of these subfields is some other system's use of the tag."""

    def key(self, item: Field) -> str:
        barcode = _first(item, self.barcode)
        return control_number(barcode) if barcode else ""

    def is_item(self, item: Field) -> bool:
        return bool(item.values(self.signs) or (item.values(NUMBER) and item.values("ab")))

    def substance(self, item: Field) -> tuple[tuple[str, str], ...]:
        # An item that has only its libraries stops looking like one when its number is dropped.
        if not self.is_item(item) and item.values("ab") != item.values(""):
            return (("", item.text),)
        return tuple(sorted(_without(item, NUMBER + self.due).subfields))


_LAYOUTS = {
    Flavour.MARC21: _Layout(ROLES[Flavour.MARC21].item, barcode="p", due="q", signs="poy"),
    Flavour.UNIMARC: _Layout(ROLES[Flavour.UNIMARC].item, barcode="f", due="n", signs="fkr"),
}


def _layout(record: Record) -> _Layout | None:
    """None if the record has no item fields."""
    layout = _LAYOUTS.get(record.flavour)
    if layout and FIELD_MARK + layout.tag in record.text:
        return layout if record.record_type is RecordType.BIBLIO else None
    return None


def _items(record: Record, layout: _Layout) -> list[Field]:
    return [Field(layout.tag, text) for text in record.texts(layout.tag)]


def _first(item: Field, code: str) -> str:
    return next(filter(None, map(str.strip, item.values(code))), "")


def _without(item: Field, codes: str) -> Field:
    return Field.of(item.tag, item.head, [part for part in item.subfields if part[0] not in codes])


def barcodes(record: Record) -> list[str]:
    """The record's barcodes, as index keys."""
    layout = _layout(record)
    return list(filter(None, map(layout.key, _items(record, layout)))) if layout else []


def written_barcodes(record: Record) -> list[str]:
    layout = _layout(record)
    found = (_first(item, layout.barcode) for item in _items(record, layout)) if layout else ()
    return list(filter(None, found))


def has_items(record: Record) -> bool:
    """Also copies in PICA+, embedded holdings, and other systems' barcodes in 945 and 949."""
    if _layout(record) is not None or any(map(record.texts, ROLES[record.flavour].holdings)):
        return True
    return record.flavour is Flavour.MARC21 and any(record.values(t, "i") for t in ("945", "949"))


def items_of(record: Record) -> list[Field]:
    layout = _layout(record)
    return _items(record, layout) if layout else []


def count_items(record: Record) -> int:
    if record.flavour is Flavour.PICA:
        return sum(len(local.copies) for local in Levels.of(record).locals)
    return len(items_of(record))


def item_number(item: Field) -> str:
    """The library system's number for it."""
    return _first(item, NUMBER)


def without_number(item: Field) -> Field:
    return _without(item, NUMBER)


def barcode_of(item: Field, flavour: Flavour) -> str:
    return _LAYOUTS[flavour].key(item)


def with_items(record: Record, items: Sequence[Field]) -> Record:
    """The record with these items in place of its own."""
    fields = without_items(record).fields
    if items:
        at = place_for(items[0].tag, [field.tag for field in fields])
        fields[at:at] = items
    return record.with_fields(fields)


def without_items(record: Record) -> Record:
    if layout := _layout(record):
        return record.with_fields(field for field in record.fields if field.tag != layout.tag)
    return record


def place_items(
    base: Record,
    incoming: Record,
    action: ItemAction,
    *,
    matched: bool,
    taken: Container[str],
    own_numbers: bool = False,
) -> ItemResult:
    """Give `base` the incoming items. `taken` holds the barcode keys of other records."""
    layout = _layout(incoming)
    if layout is None:
        return ItemResult(base)
    arriving = _items(incoming, layout)
    if base.flavour is not incoming.flavour:
        note = Message("The items were left out: the catalogue record is in another format.")
        return ItemResult(base, notes=(note,))
    shelf = _Shelf(layout, _items(base, layout), taken, own_numbers)
    for position, item in enumerate(arriving, 1):
        if action in _TAKING[matched]:
            shelf.receive(position, item, replacing=action == ItemAction.REPLACE)
        elif not layout.is_item(item) and item not in shelf.items:
            text = item.text.replace(SUBFIELD_MARK, " $").strip()
            shelf.notes.append(
                Message(
                    "Field %(tag)s is not a Koha item, but was left out as one: %(text)s",
                    tag=item.tag,
                    text=text,
                )
            )
    if shelf.added or shelf.replaced:
        items = iter(shelf.items)
        fields = [next(items) if field.tag == layout.tag else field for field in base.fields]
        at = place_for(layout.tag, [field.tag for field in fields])
        base = base.with_fields([*fields[:at], *items, *fields[at:]])
    return ItemResult(base, shelf.added, shelf.replaced, tuple(shelf.notes))


class _Shelf:
    """One record's items, as the incoming ones arrive."""

    def __init__(
        self, layout: _Layout, items: list[Field], taken: Container[str], own_numbers: bool
    ) -> None:
        self.layout, self.items, self.taken, self.own_numbers = layout, items, taken, own_numbers
        self.by_barcode = {key: n for n, item in enumerate(items) if (key := layout.key(item))}
        self.by_number = {key: n for n, item in enumerate(items) if (key := _first(item, NUMBER))}
        # Counted, because two copies that have no barcodes yet look the same.
        self.unclaimed = Counter(map(layout.substance, items))
        self.arrived: set[str] = set()
        self.settled: set[int] = set()
        self.added = self.replaced = 0
        self.notes: list[str] = []

    def receive(self, position: int, item: Field, *, replacing: bool) -> None:
        layout = self.layout
        key, substance = layout.key(item), layout.substance(item)
        own = self._counterpart(item) if replacing and layout.is_item(item) else None
        problem = ""
        if key in self.arrived:
            problem = Message("an earlier item in the incoming record has it")
        elif own is None and self.unclaimed[substance] > 0:
            self.unclaimed[substance] -= 1
        elif own is None and key in self.by_barcode:
            problem = Message("this record already has it")
        elif key and key not in self.by_barcode and key in self.taken:
            problem = Message("another catalogue record has it")
        elif own is None:
            self._add(item)
        else:
            self._update(own, item)
        if key:
            self.arrived.add(key)
        if problem:
            barcode = _first(item, layout.barcode)
            self.notes.append(
                Message(
                    "Item %(item)d was left out. Duplicate barcode %(barcode)s: %(why)s.",
                    item=position,
                    barcode=barcode,
                    why=problem,
                )
            )

    def _counterpart(self, item: Field) -> int | None:
        key = self.layout.key(item)
        if key in self.by_barcode:
            return self.by_barcode[key]
        own = self.by_number.get(_first(item, NUMBER))
        if own is None or own in self.settled or (key and self.layout.key(self.items[own])):
            return None
        return own

    def _add(self, item: Field) -> None:
        if self.layout.is_item(item):
            number = _first(item, NUMBER)
            keeps_number = self.own_numbers and number and number not in self.by_number
            item = _without(item, self.layout.due + ("" if keeps_number else NUMBER))
            if keeps_number:
                self.by_number[number] = len(self.items)
        self.settled.add(len(self.items))
        self.items.append(item)
        self.added += 1

    def _update(self, own: int, item: Field) -> None:
        """The item's number and loan are the catalogue's, and so is a barcode the file omits."""
        layout, old = self.layout, self.items[own]
        ours = NUMBER + layout.due + ("" if layout.key(item) else layout.barcode)
        retained = [part for part in old.subfields if part[0] in ours]
        new = Field.of(item.tag, item.head, [*_without(item, ours).subfields, *retained])
        self.settled.add(own)
        self.unclaimed[layout.substance(old)] -= 1
        if layout.substance(new) != layout.substance(old):
            self.items[own] = new
            self.replaced += 1
