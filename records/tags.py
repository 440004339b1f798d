"""What a tag is called, and whether a record may have it twice."""

from dataclasses import dataclass
from functools import cache

from records.record import Flavour, RecordType
from records.tag_labels import marc21, pica, unimarc

_TABLES = {
    (Flavour.MARC21, RecordType.BIBLIO): marc21.BIBLIO,
    (Flavour.MARC21, RecordType.AUTHORITY): marc21.AUTHORITY,
    (Flavour.UNIMARC, RecordType.BIBLIO): unimarc.BIBLIO,
    (Flavour.UNIMARC, RecordType.AUTHORITY): unimarc.AUTHORITY,
    (Flavour.PICA, RecordType.BIBLIO): pica.BIBLIO,
    (Flavour.PICA, RecordType.AUTHORITY): pica.AUTHORITY,
}


@dataclass(frozen=True, slots=True)
class _Definition:
    label: str
    repeatable: bool = True


_UNKNOWN = _Definition("")


def tag_label(flavour: Flavour, record_type: RecordType, tag: str) -> str:
    """A short name for the tag, or an empty string if it is unknown."""
    return str(_definition(flavour, record_type, tag).label)


def is_repeatable(flavour: Flavour, record_type: RecordType, tag: str) -> bool:
    """Unknown tags count as repeatable, so that nothing is dropped on a guess."""
    return _definition(flavour, record_type, tag).repeatable


def labelled_tags(flavour: Flavour, record_type: RecordType) -> dict[str, str]:
    """Every tag with a label of its own, in record order."""
    table = _table(flavour, record_type)
    return {tag: str(each.label) for tag, each in table.items() if "X" not in tag[:3]}


def _definition(flavour: Flavour, record_type: RecordType, tag: str) -> _Definition:
    table = _table(flavour, record_type)
    if tag not in table and len(tag) == 3 and tag.isdigit():
        return table.get(tag[:2] + "X") or table.get(tag[0] + "XX", _UNKNOWN)
    return table.get(tag, _UNKNOWN)


@cache
def _table(flavour: Flavour, record_type: RecordType) -> dict[str, _Definition]:
    entries = _TABLES.get((flavour, record_type), {}).items()
    return {tag.rstrip("!"): _Definition(label, "!" not in tag) for tag, label in entries}
