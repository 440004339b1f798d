"""Whether an incoming description is poorer than ours, and in what."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from records.folding import fold
from records.merging.review.encoding_levels import encoding_level
from records.merging.review.losses import is_much_thinner
from records.merging.safeguards.control_numbers import same_record
from records.messages import Message, plural_message
from records.record import FIELD_MARK, SUBFIELD_MARK, Flavour, Record, RecordType

_PLACEHOLDER = re.compile(
    r"|(?:isbn )?[0-9 ]{9,}x?|x{3,}|t ?b ?[acd]|n a|none|unknown|untitled|title|dummy|placeholder"
    r"|(?:no|unknown|temporary|dummy) title(?: \w+)?|(?:brief|order|temporary) record|on order"
    r"|(?:title )?(?:not (?:yet )?(?:available|known|supplied)|to be (?:announced|confirmed))"
    r"|title (?:unknown|unavailable|missing|pending|tb[acd])|untitled \w+ (?:novel|book)(?: \d+)?"
    r"|(?:ohne|kein) titel|titel (?:folgt|fehlt|unbekannt)|sans titre|titre (?:inconnu|a venir)"
    r"|sin titulo|senza titolo"
)
_PICA_DAY = re.compile(r"(\d\d)-(\d\d)-(\d\d)$")
_NO_HEADING = re.compile(
    f"^65[35]|{SUBFIELD_MARK}(?:2(?:bisac|bic|thema)|a(?:electronic |e-?)books?\\.?$)",
    re.IGNORECASE,
)
_NOWHERE = re.compile("(?!)")


def _fields(tags: str) -> re.Pattern[str]:
    return re.compile(f"{FIELD_MARK}((?:{tags})[^{FIELD_MARK}]*)")


@dataclass(frozen=True, slots=True)
class _Places:
    """Where one kind of record has each thing. In an authority record, `names` are references."""

    description: re.Pattern[str]
    language: tuple[str, str]
    names: re.Pattern[str]
    title: str = ""
    subjects: re.Pattern[str] = _NOWHERE
    contents: re.Pattern[str] = _NOWHERE
    heading: re.Pattern[str] = _NOWHERE


_PLACES = {
    (Flavour.MARC21, RecordType.BIBLIO): _Places(
        _fields("[1-7]|8[0-3]|880"),
        ("040", "b"),
        _fields("[17](?:00|1[01])|720"),
        "245",
        _fields("6[0-8]"),
        _fields("505"),
    ),
    (Flavour.MARC21, RecordType.AUTHORITY): _Places(
        _fields("[1-7]|880"), ("040", "b"), _fields("[45]"), heading=_fields("1")
    ),
    (Flavour.UNIMARC, RecordType.BIBLIO): _Places(
        _fields("[2-7]"),
        ("100", "a"),
        _fields("7[0-3]"),
        "200",
        _fields("6[01]"),
        _fields("327|464"),
    ),
    (Flavour.UNIMARC, RecordType.AUTHORITY): _Places(
        _fields("[2-7]"), ("100", "a"), _fields("[45]"), heading=_fields("2")
    ),
    (Flavour.PICA, RecordType.BIBLIO): _Places(
        _fields("0[2-4]"),
        ("010E", "b"),
        _fields("02[89]"),
        "021A",
        _fields("04[14]"),
        _fields("046M"),
    ),
    (Flavour.PICA, RecordType.AUTHORITY): _Places(
        _fields("0[2-6]"),
        ("010E", "b"),
        _fields("0[2-6].[@R]"),
        heading=_fields("0(?:2[289]|30|41|65)A"),
    ),
}


def poorer(existing: Record, incoming: Record, result: Record) -> list[str]:
    """A phrase for each way in which the overlay that gave `result` is a change for the worse.

    There are none if every descriptive field of ours survives it.
    """
    if result is existing:
        return []
    places = _PLACES[existing.flavour, existing.record_type]
    gone = set(places.description.findall(existing.text))
    gone.difference_update(result.text.split(FIELD_MARK))
    if not gone:
        return []
    losses = list(_losses(existing, result, places, FIELD_MARK + FIELD_MARK.join(gone)))
    if not losses and len(gone) > 1 and is_much_thinner(existing, result):
        losses = [Message("over half of the description would go")]
    return [*_lower_standing(existing, incoming, places), *losses]


def step_down(earlier: Record, later: Record) -> list[str]:
    """Likewise between two versions from one sender, which may prune what it sent before."""
    places = _PLACES[later.flavour, later.record_type]
    thinner = [Message("over half of the description would go")] * is_much_thinner(earlier, later)
    return [*_lower_standing(earlier, later, places), *thinner]


def _lower_standing(existing: Record, incoming: Record, places: _Places) -> Iterator[str]:
    if existing.flavour is Flavour.PICA or existing.text[17:18] != incoming.text[17:18]:
        held, offered = encoding_level(existing), encoding_level(incoming)
        if held and offered and offered.rank < held.rank:
            yield Message(
                "a lower encoding level (%(theirs)s against %(ours)s)",
                theirs=offered.label,
                ours=held.label,
            )
    ours, theirs = _last_changed(existing), _last_changed(incoming)
    # Our date is that of the record under our 001, and says nothing of one that 035 names.
    one_number = existing.control_number.strip() == incoming.control_number.strip()
    if theirs and theirs < ours and one_number and same_record(existing, incoming):
        with_time = ours[:8] == theirs[:8]
        yield Message(
            "an older version of the same record (%(theirs)s against %(ours)s)",
            theirs=_date(theirs, with_time),
            ours=_date(ours, with_time),
        )
    ours, theirs = _language(existing, places), _language(incoming, places)
    if ours and theirs and ours != theirs:
        yield Message(
            "another language of cataloguing (%(theirs)s against %(ours)s)",
            theirs=theirs,
            ours=ours,
        )


def _losses(existing: Record, result: Record, places: _Places, gone: str) -> Iterator[str]:
    if places.title and FIELD_MARK + places.title in gone:
        ours, theirs = (each.first(places.title, "ak") for each in (existing, result))
        if _PLACEHOLDER.fullmatch(fold(theirs)) and not _PLACEHOLDER.fullmatch(fold(ours)):
            yield (
                Message("a placeholder for a title (“%(title)s”)", title=theirs.strip(" /:."))
                if theirs
                else Message("no title")
            )
    if places.heading.search(gone) and not places.heading.search(result.text):
        yield Message("no heading")
    if places.subjects.search(gone):
        before, after = _subjects(existing, result, places)
        if _is_real_loss(before, after):
            yield plural_message(
                "%(lost)d of %(count)d subject heading would go",
                "%(lost)d of %(count)d subject headings would go",
                count=before,
                lost=before - after,
            )
    if places.contents.search(gone):
        before, after = (len("".join(places.contents.findall(r.text))) for r in (existing, result))
        if not after:
            yield Message("the contents note would go")
        elif 2 * after < before:
            yield Message("over half of the contents note would go")
    if places.names.search(gone):
        before, after = (len(places.names.findall(each.text)) for each in (existing, result))
        if _is_real_loss(before, after) and places.title:
            yield plural_message(
                "%(lost)d of %(count)d name would go",
                "%(lost)d of %(count)d names would go",
                count=before,
                lost=before - after,
            )
        elif _is_real_loss(before, after) and before > 1:
            yield Message(
                "%(lost)d of %(count)d references would go", lost=before - after, count=before
            )


def _is_real_loss(before: int, after: int) -> bool:
    """All of them, or at least two and half. Cataloguers prune a heading or so all the time."""
    return before > after and (not after or (before - after >= 2 and 2 * after <= before))


def _subjects(existing: Record, result: Record, places: _Places) -> list[int]:
    """How many each has. Keywords, genres and trade categories make up for no heading of ours.

    FAST headings are derived from the others, so they count only in a record without others.
    """
    sides = [places.subjects.findall(each.text) for each in (existing, result)]
    headings = [[line for line in side if not _NO_HEADING.search(line)] for side in sides]
    return [
        len([line for line in side if f"{SUBFIELD_MARK}2fast" not in line] or side)
        for side in (headings if headings[0] else sides)
    ]


def _last_changed(record: Record) -> str:
    """As yyyymmddhhmmss, or empty."""
    if record.flavour is not Flavour.PICA:
        stamp = record.control("005")[:14]
    elif day := _PICA_DAY.search(record.first("001B", "0")):
        century = "19" if day[3] >= "70" else "20"
        stamp = century + day[3] + day[2] + day[1] + record.first("001B", "t").replace(":", "")[:6]
    else:
        return ""
    return stamp.ljust(14, "0") if len(stamp) >= 8 and stamp.isdigit() and stamp > "19" else ""


def _date(stamp: str, with_time: bool) -> str:
    day = f"{stamp[:4]}-{stamp[4:6]}-{stamp[6:8]}"
    return f"{day} {stamp[8:10]}:{stamp[10:12]}:{stamp[12:]}" if with_time else day


def _language(record: Record, places: _Places) -> str:
    code = record.first(*places.language)
    if record.flavour is Flavour.UNIMARC:
        code = code[22:25] if places.title else code[9:12]
    code = code.strip().lower()[:3]
    return code if len(code) == 3 and code.isalpha() and code not in ("und", "mul") else ""
