"""The names of coded positions. Those that are undefined, or describe a file, are left out."""

from collections.abc import Mapping
from typing import NamedTuple

from records.translation import gettext_noop as _


class Slot(NamedTuple):
    first: int
    last: int
    name: str
    codes: Mapping[str, str] | None = None


_STATUSES = {"c": _("corrected"), "d": _("deleted"), "n": _("new")}
_SHARED_TYPES = {
    "a": _("text"),
    "c": _("score"),
    "e": _("map"),
    "g": _("video"),
    "i": _("spoken word"),
    "j": _("recorded music"),
    "k": _("image"),
    "r": _("object"),
}
_TYPES = _SHARED_TYPES | {"m": _("computer file"), "t": _("manuscript")}
_UNIMARC_TYPES = _SHARED_TYPES | {"l": _("computer file"), "b": _("manuscript")}
_LEVELS = {
    "a": _("component part"),
    "c": _("collection"),
    "i": _("integrating resource"),
    "m": _("monograph"),
    "s": _("serial"),
}
_ENCODING_LEVELS = {
    " ": _("full level"),
    "3": _("abbreviated level"),
    "4": _("core level"),
    "5": _("preliminary level"),
    "7": _("minimal level"),
    "8": _("prepublication level"),
    "I": _("full level"),
    "K": _("minimal level"),
}
_FORMS = {
    "a": _("microfilm"),
    "b": _("microfiche"),
    "d": _("large print"),
    "f": _("braille"),
    "o": _("online"),
    "q": _("computer disc"),
    "s": _("electronic"),
}

_STATUS = Slot(5, 5, _("Record status"), _STATUSES)
_LEVEL = Slot(7, 7, _("Bibliographic level"), _LEVELS)
_CODING = Slot(9, 9, _("Character coding"))
_RULES = Slot(18, 18, _("Form of description"))

LEADER = (
    _STATUS,
    Slot(6, 6, _("Type of record"), _TYPES),
    _LEVEL,
    Slot(8, 8, _("Type of control")),
    _CODING,
    Slot(17, 17, _("Encoding level"), _ENCODING_LEVELS),
    _RULES,
    Slot(19, 19, _("Multipart level")),
)
AUTHORITY_LEADER = (
    _STATUS,
    Slot(6, 6, _("Type of record")),
    _CODING,
    Slot(17, 17, _("Encoding level")),
    Slot(18, 18, _("Punctuation policy")),
)

_ENTERED = Slot(0, 5, _("Date entered"))
_SOURCE = Slot(39, 39, _("Cataloguing source"))
_MODIFIED = Slot(38, 38, _("Modified record"))
_AUDIENCE = Slot(22, 22, _("Target audience"))
_FORM = Slot(23, 23, _("Form of item"), _FORMS)
_LATE_FORM = _FORM._replace(first=29, last=29)
_GOVERNMENT = Slot(28, 28, _("Government publication"))
_CONFERENCE = Slot(29, 29, _("Conference publication"))
_INDEX = Slot(31, 31, _("Has an index"))

OPENING_008 = (
    _ENTERED,
    Slot(6, 6, _("Type of date")),
    Slot(7, 10, _("Date 1")),
    Slot(11, 14, _("Date 2")),
    Slot(15, 17, _("Place of publication")),
)
CLOSING_008 = (Slot(35, 37, _("Language")), _MODIFIED, _SOURCE)

_BOOKS = (
    Slot(18, 21, _("Illustrations")),
    _AUDIENCE,
    _FORM,
    Slot(24, 27, _("Nature of contents")),
    _GOVERNMENT,
    _CONFERENCE,
    Slot(30, 30, _("Festschrift")),
    _INDEX,
    Slot(33, 33, _("Literary form")),
    Slot(34, 34, _("Biography")),
)
SERIALS = (
    Slot(18, 18, _("Frequency")),
    Slot(19, 19, _("Regularity")),
    Slot(21, 21, _("Type of continuing resource")),
    Slot(22, 22, _("Form of original"), _FORMS),
    _FORM,
    Slot(24, 24, _("Nature of entire work")),
    Slot(25, 27, _("Nature of contents")),
    _GOVERNMENT,
    _CONFERENCE,
    Slot(33, 33, _("Script of title")),
    Slot(34, 34, _("Entry convention")),
)
_MAPS = (
    Slot(18, 21, _("Relief")),
    Slot(22, 23, _("Projection")),
    Slot(25, 25, _("Type of cartographic material")),
    _GOVERNMENT,
    _LATE_FORM,
    _INDEX,
    Slot(33, 34, _("Special format")),
)
_MUSIC = (
    Slot(18, 19, _("Form of composition")),
    Slot(20, 20, _("Format of music")),
    Slot(21, 21, _("Music parts")),
    _AUDIENCE,
    _FORM,
    Slot(24, 29, _("Accompanying matter")),
    Slot(30, 31, _("Kind of spoken text")),
    Slot(33, 33, _("Transposition and arrangement")),
)
_VISUAL = (
    Slot(18, 20, _("Running time")),
    _AUDIENCE,
    _GOVERNMENT,
    _LATE_FORM,
    Slot(33, 33, _("Type of visual material")),
    Slot(34, 34, _("Technique")),
)
_COMPUTER_FILES = (_AUDIENCE, _FORM, Slot(26, 26, _("Type of computer file")), _GOVERNMENT)

BY_TYPE: dict[str, tuple[Slot, ...]] = {
    **dict.fromkeys("at", _BOOKS),
    **dict.fromkeys("ef", _MAPS),
    **dict.fromkeys("cdij", _MUSIC),
    **dict.fromkeys("gkor", _VISUAL),
    "m": _COMPUTER_FILES,
    "p": (_FORM,),
}
"""008/18-34, by Leader/06."""

AUTHORITY_008 = (
    _ENTERED,
    Slot(6, 6, _("Geographic subdivision")),
    Slot(7, 7, _("Romanisation scheme")),
    Slot(8, 8, _("Language of cataloguing")),
    Slot(9, 9, _("Kind of record")),
    Slot(10, 10, _("Cataloguing rules")),
    Slot(11, 11, _("Thesaurus")),
    Slot(12, 12, _("Type of series")),
    Slot(13, 13, _("Series numbering")),
    Slot(14, 14, _("Use as a main or added entry")),
    Slot(15, 15, _("Use as a subject")),
    Slot(16, 16, _("Use as a series")),
    Slot(17, 17, _("Type of subject subdivision")),
    Slot(28, 28, _("Type of government agency")),
    Slot(29, 29, _("Reference evaluation")),
    Slot(31, 31, _("Update in process")),
    Slot(32, 32, _("Undifferentiated name")),
    Slot(33, 33, _("Level of establishment")),
    _MODIFIED,
    _SOURCE,
)

UNIMARC_LEADER = (
    _STATUS,
    Slot(6, 6, _("Type of record"), _UNIMARC_TYPES),
    _LEVEL,
    Slot(8, 8, _("Hierarchical level")),
    Slot(17, 17, _("Encoding level")),
    _RULES,
)
UNIMARC_AUTHORITY_LEADER = (
    _STATUS,
    Slot(6, 6, _("Type of record")),
    Slot(9, 9, _("Type of entity")),
    Slot(17, 17, _("Encoding level")),
)
UNIMARC_100 = (
    Slot(0, 7, _("Date entered")),
    Slot(8, 8, _("Type of date")),
    Slot(9, 12, _("Date 1")),
    Slot(13, 16, _("Date 2")),
    Slot(17, 19, _("Target audience")),
    Slot(20, 20, _("Government publication")),
    Slot(21, 21, _("Modified record")),
    Slot(22, 24, _("Language of cataloguing")),
    Slot(25, 25, _("Transliteration")),
    Slot(26, 33, _("Character sets")),
    Slot(34, 35, _("Script of title")),
)
UNIMARC_AUTHORITY_100 = (
    Slot(0, 7, _("Date entered")),
    Slot(8, 8, _("Level of establishment")),
    Slot(9, 11, _("Language of cataloguing")),
    Slot(12, 12, _("Transliteration")),
    Slot(13, 20, _("Character sets")),
    Slot(21, 22, _("Script of cataloguing")),
    Slot(23, 23, _("Direction of script")),
)
