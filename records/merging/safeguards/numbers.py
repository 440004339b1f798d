"""ISBNs, ISSNs, LCCNs and PICA+ numbers: the incoming record is made to carry ours too."""

from collections.abc import Callable
from dataclasses import dataclass

from records import identifiers
from records.merging.order import insert_by_tag
from records.merging.rules import Lookup
from records.record import SUBFIELD_MARK, Flavour, RecordType, subfield_values

NUMBER_TAGS = {
    Flavour.MARC21: ("010", "015", "016", "020", "022", "024", "028", "035"),
    Flavour.UNIMARC: ("010", "011", "013", "017", "020", "035", "071", "073"),
    Flavour.PICA: (
        *("003D", "003O", "004A", "004D", "004F", "004J", "004K", "004P", "004U", "004V", "005A"),
        *("005I", "005P", "006A", "006G", "006X", "006Y", "006Z", "007G", "007I", "007K", "007N"),
        *("004C", "004L", "007D"),
    ),
}


@dataclass(frozen=True, slots=True)
class _Standard:
    """With `cancelled`, a record has one current number, and a former one takes that code."""

    tag: str
    normal: Callable[[str], str]
    codes: str = "az"
    cancelled: str = ""

    def numbers(self, line: str) -> dict[str, str]:
        """The valid ones, by their normal form. A mistyped number is free to go."""
        values = subfield_values(line, self.codes)
        return {key: value for value in values if (key := self.normal(value))}


def _isbn_or_as_given(value: str) -> str:
    return identifiers.isbn(value) or value.strip()


_LCCN = _Standard("010", identifiers.lccn, cancelled="z")
_STANDARD = {
    (Flavour.MARC21, RecordType.BIBLIO): (
        _LCCN,
        _Standard("020", identifiers.isbn),
        _Standard("022", identifiers.issn, "ayz", cancelled="z"),
        _Standard("024", identifiers.product_number),
    ),
    (Flavour.MARC21, RecordType.AUTHORITY): (_LCCN,),
    (Flavour.UNIMARC, RecordType.BIBLIO): (
        _Standard("010", identifiers.isbn),
        _Standard("011", identifiers.issn, "ayz", cancelled="y"),
        _Standard("013", identifiers.product_number),
        _Standard("073", identifiers.product_number),
    ),
    (Flavour.UNIMARC, RecordType.AUTHORITY): (),
    **dict.fromkeys(
        [(Flavour.PICA, each) for each in RecordType],
        tuple(_Standard(tag, _isbn_or_as_given, "0A") for tag in NUMBER_TAGS[Flavour.PICA]),
    ),
}
STANDARD_TAGS = {
    flavour: {kind.tag for kind in _STANDARD[flavour, RecordType.BIBLIO]} for flavour in Flavour
}


def keep_standard_numbers(old: list[str], new: list[str], lookup: Lookup) -> None:
    """ISBNs and the like that the incoming record does not mention, even as cancelled."""
    for kind in _STANDARD[lookup.flavour, lookup.record_type]:
        ours, theirs = ([line for line in side if line.startswith(kind.tag)] for side in (old, new))
        if not ours or ours == theirs:
            continue
        staying = [line for line in ours if not lookup.takes_away(line)]
        held = {key for line in staying for key in kind.numbers(line)}
        for line in theirs:
            if line not in ours and (keys := kind.numbers(line)) and held.issuperset(keys):
                new.remove(line)
        known = held | {key for line in theirs for key in kind.numbers(line)}
        current = next((line for line in theirs if line in new), "") if kind.cancelled else ""
        for line in ours:
            missing = [value for key, value in kind.numbers(line).items() if key not in known]
            if missing and current:
                place = new.index(current)
                current += "".join(SUBFIELD_MARK + kind.cancelled + value for value in missing)
                new[place] = current
            elif missing:
                insert_by_tag(new, line, lookup.tag_width)


def keep_other_ppn(old: list[str], new: list[str], lookup: Lookup) -> None:
    """Of two PPNs, the one that gives way goes to 003D."""
    ours, theirs = (next((n for n in side if n.startswith("003@")), "") for side in (old, new))
    if ours and theirs and ours != theirs:
        other = "003D" + (ours if lookup.takes_away(ours) else theirs)[4:]
        if other not in new:
            insert_by_tag(new, other, lookup.tag_width)
