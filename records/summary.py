"""What a record is called in a list: its title, author and year, tidied for reading."""

import re
import unicodedata
from dataclasses import dataclass

from records.record import FIELD_MARK, SUBFIELD_MARK, Flavour, Record, RecordType


@dataclass(frozen=True, slots=True)
class Summary:
    title: str
    author: str
    year: str


def _field(tags: str) -> re.Pattern[str]:
    return re.compile(f"{FIELD_MARK}(?:{tags})([^{FIELD_MARK}]*)")


# Searching the record's text for a few fields is several times cheaper than splitting all of it.
_TITLE = _field("245")
_MAIN_ENTRY = _field("1(?:00|10|11)")
_HEADING = _field("1[0-9][0-9]")
_FIXED_DATA = _field("008")
_IMPRINT = _field("26[04]")

_UNIMARC_TITLE = _field("200")
_UNIMARC_MAIN_ENTRY = _field("7[012]0")
_UNIMARC_JOINT_ENTRY = _field("7[012]1")
_UNIMARC_HEADING = _field("2[0-9][0-9]")
_UNIMARC_FIXED_DATA = _field("100")
_UNIMARC_IMPRINT = _field("21[04]")

# For each subfield shown, what goes before it when the record supplies no punctuation itself.
_TITLE_PARTS = {"a": " ; ", "b": " : ", "k": " : ", "n": ". ", "p": ". "}
_NAME_PARTS = {"a": " ", "b": " "}
_HEADING_PARTS = dict.fromkeys("abcdfghklmnopqrst", " ") | dict.fromkeys("vxyz", " -- ")
_UNIMARC_TITLE_PARTS = {"a": " ; ", "e": " : ", "h": ". ", "i": ". "}
_UNIMARC_NAME_PARTS = {"a": " ", "b": ", "}
_UNIMARC_HEADING_PARTS = dict.fromkeys("abcdefghit", ", ") | dict.fromkeys("jxyz", " -- ")
_PICA_TITLE_PARTS = {"a": " ; ", "d": " : ", "l": ". "}
_PICA_HEADING_PARTS = {"a": " ", "b": ". ", "g": ", ", "n": ", ", "p": ". ", "x": " -- "}

_YEAR = re.compile(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])")
_NON_FILING_MARKS = re.compile("[\x88\x89\x98\x9c]|<<(?=.*>>)|>>")
_ABBREVIATION = re.compile(r"(?:\b[^\W\d]|\.|\b(?:Jr|Sr|Inc|Ltd|Co|Dept|etc|ed))\.$")
_PICA_FILING_MARK = re.compile(r"(?<!\w)@(?=\S)")


def summarise(record: Record) -> Summary:
    """An authority record's title is its heading; it has no author or year."""
    if record.flavour is Flavour.PICA:
        return _pica(record)
    if record.flavour is Flavour.UNIMARC:
        return _unimarc(record)
    return _marc21(record)


def _marc21(record: Record) -> Summary:
    text = record.text
    if record.record_type is RecordType.AUTHORITY:
        return Summary(_join(_first(_HEADING, text), _HEADING_PARTS), "", "")
    return Summary(
        _join(_first(_TITLE, text), _TITLE_PARTS),
        _join(_first(_MAIN_ENTRY, text), _NAME_PARTS),
        _year(_first(_FIXED_DATA, text)[7:11]) or _imprint_year(_IMPRINT, text, "c"),
    )


def _unimarc(record: Record) -> Summary:
    text = record.text
    if record.record_type is RecordType.AUTHORITY:
        return Summary(_join(_first(_UNIMARC_HEADING, text), _UNIMARC_HEADING_PARTS), "", "")
    name = _first(_UNIMARC_MAIN_ENTRY, text) or _first(_UNIMARC_JOINT_ENTRY, text)
    coded = _first(_UNIMARC_FIXED_DATA, text).partition(SUBFIELD_MARK + "a")[2]
    return Summary(
        _join(_first(_UNIMARC_TITLE, text), _UNIMARC_TITLE_PARTS),
        _join(name, _UNIMARC_NAME_PARTS),
        _year(coded[9:13]) or _imprint_year(_UNIMARC_IMPRINT, text, "d"),
    )


def _pica(record: Record) -> Summary:
    if record.record_type is RecordType.AUTHORITY:
        # A work's record can name a person too, so its own title is tried first.
        return Summary(_pica_name(record, "022A", "028A", "029A", "030A", "041A", "065A"), "", "")
    # A volume with no title of its own goes by the title of its set.
    title = _join(record.control("021A") or record.control("036C"), _PICA_TITLE_PARTS)
    return Summary(
        _PICA_FILING_MARK.sub("", title),
        _pica_name(record, "028A", "029A"),
        _year(record.first("011@", "a")),
    )


def _pica_name(record: Record, *tags: str) -> str:
    for tag in tags:
        if not (text := record.control(tag)):
            continue
        if tag == "028A":
            surname = record.first(tag, "a") or record.first(tag, "AP")
            forename = record.first(tag, "dc") or record.first(tag, "D")
            name = ", ".join(filter(None, (surname, forename)))
        else:
            name = _join(text, _PICA_HEADING_PARTS)
        # A linked name may come only as its expansion, followed by the linked record's number.
        if name := name or record.first(tag, "8").partition(" ; ID:")[0]:
            return _PICA_FILING_MARK.sub("", _tidy(name))
    return ""


def _first(field: re.Pattern[str], text: str) -> str:
    found = field.search(text)
    return found[1] if found else ""


def _join(field_text: str, separators: dict[str, str]) -> str:
    joined = ""
    for part in field_text.split(SUBFIELD_MARK)[1:]:
        if part[:1] in separators and (value := part[1:].strip()):
            if joined:
                separator = separators[part[0]]
                punctuated = joined[-1] in ".,:;=/" and separator != " -- "
                joined += " " if punctuated else separator
            joined += value
    return _tidy(joined)


def _tidy(text: str) -> str:
    if not text.isascii() or ">>" in text:
        text = unicodedata.normalize("NFC", _NON_FILING_MARKS.sub("", text))
    text = text.rstrip(" ,:;=/")
    if text.endswith(".") and not _ABBREVIATION.search(text, max(len(text) - 5, 0)):
        return text[:-1].rstrip(" ,:;=/")
    return text


def _year(text: str) -> str:
    found = _YEAR.search(text)
    return found[0] if found else ""


def _imprint_year(imprint: re.Pattern[str], text: str, code: str) -> str:
    for field_text in imprint.findall(text):
        if year := _year(field_text.partition(SUBFIELD_MARK + code)[2]):
            return year
    return ""
