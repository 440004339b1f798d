"""What a list's columns hold: KBART's headings, the obvious ones, and those that a person maps."""

import html
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from records.folding import fold
from records.lists.table import Row
from records.translation import Labelled
from records.translation import gettext_noop as _

ROWS_ABOVE = 30
"""How far down the headings are looked for."""
NONE = "-"
"""In a mapping: no column holds this, whatever the headings suggest."""


class Role(Labelled):
    """The values are stored in profiles and batches."""

    TITLE = "title", _("Title")
    SUBTITLE = "subtitle", _("Subtitle")
    AUTHOR = "author", _("Author")
    EDITOR = "editor", _("Editor")
    ONLINE = "online_identifier", _("Online ISBN or ISSN")
    PRINT = "print_identifier", _("Print ISBN or ISSN")
    URL = "url", _("Link")
    NUMBER = "number", _("Vendor's number")
    YEAR = "year", _("Year")
    PUBLISHER = "publisher", _("Publisher")
    EDITION = "edition", _("Edition")
    VOLUME = "volume", _("Volume")
    DOI = "doi", _("DOI")
    OCLC = "oclc", _("OCLC number")
    COVERAGE = "coverage", _("Coverage note")
    TYPE = "type", _("Book or serial")


# Lists are often made from a web site's database. "&copy=1" in a link is no entity.
_MARKUP = re.compile(r"</?(?:i|b|em|strong|su[bp])>", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w{2,8};")
_NUMBER = "(?:isbn|issn|ean)s?(?:1[03])?"
_ONLINE = "(?:e|online|electronic|ebook|digital|pdf|epub|web|elektronisch|electronique|numerique)"
_PRINT = "(?:p|print|printed|hardback|hardcover|paperback|hb|pb|druck|papier|imprime)"
# Each is a whole heading, folded and without spaces. Of two columns, the earlier pattern's is used.
_HEADINGS = {
    Role.TITLE: (
        "publicationtitle",
        (
            "(?:e?book|journal|full|main|product|item)?title|(?:haupt|buch|zeitschriften)?titel"
            "|titre(?:du(?:livre|document)|delouvrage|delarevue)?|titulo|titolo"
        ),
    ),
    Role.SUBTITLE: ("subtitle|untertitel|titelzusatz|soustitre",),
    Role.AUTHOR: (
        (
            "(?:first|main|primary)?authors?(?:names?|editors?)?|creators?"
            "|(?:autor|verfasser)(?:en|in|innen)?|auteure?s?"
        ),
    ),
    # The French "éditeur" is the publisher.
    Role.EDITOR: ("(?:first)?editors?|herausgeber(?:in|innen)?|hrsg",),
    Role.ONLINE: (f"onlineidentifier|{_ONLINE}{_NUMBER}|{_NUMBER}{_ONLINE}|eisbn{_ONLINE}",),
    Role.PRINT: (f"printidentifier|{_PRINT}{_NUMBER}|{_NUMBER}{_PRINT}",),
    Role.URL: (
        "titleurl",
        (
            "(?:title|e?book|access|product|direct|stable|permanent|doi)?(?:url|link)"
            "|permalink|hyperlink|lien|adresseurl|webadresse"
        ),
    ),
    # A bare "ID" or "No." is often the row's number, which is another title's next month.
    Role.NUMBER: ("titleid", "(?:e?book|product|document|vendor|titel|produkt)id"),
    Role.YEAR: (
        "datemonographpublishedprint",
        (
            "(?:publication|pub|copyright)?year|yearofpublication|(?:erscheinungs)?jahr"
            "|annee(?:de(?:publication|parution)|dedition)?"
        ),
        (
            "datemonographpublishedonline|(?:publication|pub)date|dateofpublication|published"
            "|erscheinungsdatum|datede(?:publication|parution)"
        ),
    ),
    Role.PUBLISHER: ("publisher(?:name)?|verlag|editeur", "imprint"),
    Role.EDITION: ("(?:monograph)?edition|auflage",),
    Role.VOLUME: ("(?:monograph)?volume|band|tome",),
    Role.DOI: ("doi",),
    Role.OCLC: ("oclc(?:number|no|#)?|ocn",),
    Role.COVERAGE: ("coverage(?:notes?)?|couverture|bestand",),
    Role.TYPE: ("publicationtype",),
}


@dataclass(frozen=True, slots=True)
class Layout:
    """A row of headings, and for each role the places of its columns, the best first."""

    row: Row
    places: Mapping[Role, Sequence[int]]
    names: Mapping[str, int]

    @property
    def is_kbart(self) -> bool:
        return {"publicationtitle", "onlineidentifier", "titleurl"} <= self.names.keys()

    def every(self, role: Role, row: Row) -> list[str]:
        texts = [text for place in self.places.get(role, ()) if (text := _cell(row, place))]
        return texts if role in (Role.TITLE, Role.SUBTITLE) else list(map(_whole, texts))

    def first(self, role: Role, row: Row) -> str:
        return next(iter(self.every(role, row)), "")

    def named(self, heading: str, row: Row) -> str:
        place = self.names.get(_key(heading))
        return "" if place is None else _whole(_cell(row, place))

    def lacks(self, mapping: Mapping[str, str]) -> list[str]:
        """The mapped headings that are not here."""
        return [name for name in mapping.values() if name != NONE and _key(name) not in self.names]


def layout_of(row: Row, mapping: Mapping[str, str]) -> Layout:
    """The row as headings. The mapping, from role to heading, outranks what they suggest."""
    keys = [_key(cell[:200]) for cell in row.cells]
    names: dict[str, int] = {}
    for place, key in enumerate(keys):
        if key:
            names.setdefault(key, place)
    mapped = {
        Role(role): [] if heading == NONE else [names[_key(heading)]]
        for role, heading in mapping.items()
        if heading == NONE or _key(heading) in names
    }
    taken = {place for places in mapped.values() for place in places}
    free = [(place, key) for place, key in enumerate(keys) if key and place not in taken]

    def headed(*patterns: str) -> list[int]:
        found = (place for each in patterns for place, key in free if re.fullmatch(each, key))
        return list(dict.fromkeys(found))

    places = {role: headed(*patterns) for role, patterns in _HEADINGS.items()} | mapped
    # Beside an e-ISBN, a plain ISBN is the printed book's.
    if (unqualified := Role.PRINT if places[Role.ONLINE] else Role.ONLINE) not in mapped:
        places[unqualified] += headed(_NUMBER)
    return Layout(row, {role: found for role, found in places.items() if found}, names)


def find_layout(rows: Sequence[Row], mapping: Mapping[str, str]) -> Layout | None:
    """The likeliest headings that include a title's. A report's name may stand above them."""
    layouts = (layout_of(row, mapping) for row in rows[:ROWS_ABOVE])
    titled = [each for each in layouts if Role.TITLE in each.places]
    return max(titled, key=lambda each: len(each.places), default=None)


def _key(heading: str) -> str:
    return fold(heading).replace(" ", "") or heading.strip()


def _whole(text: str) -> str:
    """Some programs write every number with a decimal point."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text


def _cell(row: Row, place: int) -> str:
    text = row.cells[place] if place < len(row.cells) else ""
    if "<" in text or "&" in text:
        text = _ENTITY.sub(lambda found: html.unescape(found[0]), _MARKUP.sub("", text))
    if not text.isprintable():
        text = re.sub(r"[\0-\x1f\x7f-\x9f\ud800-\udfff]", " ", text)
    return "" if text in ("-", "n/a", "N/A", "#N/A", "NULL", "NaN") else " ".join(text.split())
