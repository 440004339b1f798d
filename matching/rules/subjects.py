"""The headings under which a rule's matchpoints and comparisons are shown and summed up."""

from collections.abc import Collection

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from catalog.indexing.definitions import Definition
from catalog.indexing.kinds import Kind
from records.description.materials import Material


class Subject(TextChoices):
    """In the order of the editor's tables."""

    RECORD_NUMBERS = "record-numbers", _("record numbers")
    STANDARD_NUMBERS = "standard-numbers", _("standard numbers")
    LINKS = "links", _("links")
    DESCRIPTION = "description", _("description")
    TITLES = "titles", _("titles")
    NAMES = "names", _("names")
    PUBLICATION = "publication", _("edition and imprint")
    FORM = "form", _("extent and form")
    NUMBERS = "numbers", _("numbers")
    SCORES = "scores", _("music")
    RECORDINGS = "recordings", _("sound and video")
    MAPS = "maps", _("maps")
    SERIALS = "serials", _("serials and articles")
    AUTHORITIES = "authorities", _("authorities")
    OTHER = "other", _("other fields")


_ELEMENTS = {
    Subject.TITLES: "title full-title title-wording title-numbers title-addition part part-wording "
    "series series-number span",
    Subject.NAMES: "author responsibility statement-addition contributors meeting",
    Subject.PUBLICATION: "date edition edition-wording thesis publisher place country language "
    "variant version",
    Subject.FORM: "extent extent-wording preliminaries volumes size carrier reproduction "
    "electronic material issuance",
    Subject.NUMBERS: "identifier oclc-number product-number publisher-number document-number link",
    Subject.SCORES: "presentation work-number key instruments voice",
    Subject.RECORDINGS: "performers discs running-time",
    Subject.MAPS: "scale coordinates map-series",
    Subject.SERIALS: "run host host-pages",
    Subject.AUTHORITIES: "thesaurus authority-number life-dates",
}
_OF_ELEMENT = {name: subject for subject, names in _ELEMENTS.items() for name in names.split()}
_OF_MATERIAL = {
    Material.SCORE: Subject.SCORES,
    Material.SOUND: Subject.RECORDINGS,
    Material.VIDEO: Subject.RECORDINGS,
    Material.SERIAL: Subject.SERIALS,
    Material.ARTICLE: Subject.SERIALS,
    Material.MAP: Subject.MAPS,
    Material.AUTHORITY: Subject.AUTHORITIES,
}
MATERIAL_SUBJECTS = frozenset(_OF_MATERIAL.values())
_OF_KIND = {
    **dict.fromkeys((Kind.CONTROL, Kind.OCLC, Kind.PPN, Kind.SDR), Subject.RECORD_NUMBERS),
    **dict.fromkeys(
        (Kind.ISBN, Kind.ISSN, Kind.LCCN, Kind.PRODUCT, Kind.STANDARD), Subject.STANDARD_NUMBERS
    ),
    **dict.fromkeys((Kind.URL, Kind.PROXIED, Kind.HANDLE), Subject.LINKS),
}


def of_comparison(element: str, materials: Collection[Material] = ()) -> Subject:
    """One that leaves out books goes with its materials, and any other with its element."""
    if Material.BOOK not in materials:
        for material, subject in _OF_MATERIAL.items():
            if material in materials:
                return subject
    return _OF_ELEMENT.get(element, Subject.OTHER)


def of_index(index: Definition | None) -> Subject:
    return _OF_KIND.get(index.kind, Subject.DESCRIPTION) if index else Subject.OTHER
