"""The elements that a comparison can name."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

from django.utils.translation import gettext_lazy as _
lazy from rapidfuzz import fuzz

from matching.comparisons import (
    authors,
    carriers,
    dates,
    editions,
    extent,
    imprint,
    languages,
    links,
    numbers,
    parts,
    series,
    titles,
    unread_elements,
    version,
)
from matching.comparisons.element import Element, every, listed, text
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, by_equality
from matching.comparisons.materials import elements as materials
from matching.comparisons.materials import scores
from records.description import music, physical, standard_numbers
from records.description.description import Description
from records.description.titles import languages as languages_of
from records.folding import fold
from records.links import own_links
from records.messages import Message
from records.selector import LEADER, Selector, SelectorError


def _attribute(name: str) -> Callable[[Description], str]:
    return lambda description: str(getattr(description, name) or "")


def _particulars(d: Description) -> str:
    """The short ones come first, because a long value is shown cut."""
    names = ("edition", "date", "extent", "publisher", "title")
    return "; ".join(value.strip(" /:;,=") for name in names for value in d.apart(name))


_TITLE = text("title", "subtitle", "part_name")

ELEMENTS = {
    "title": Element(
        Message("title"),
        titles.title,
        text("title"),
        _("The title proper, small words and slips apart. Close: one is within the other."),
        knows_habits=True,
    ),
    "full-title": Element(
        Message("full title"),
        titles.full_title,
        _TITLE,
        _("With subtitle. Close: one leaves words out. Different: each has words the other lacks."),
        knows_habits=True,
    ),
    "title-wording": Element(
        Message("title wording"),
        titles.wording,
        _TITLE,
        _("Letter by letter. Same: 90% alike. Close: 68% alike."),
    ),
    "title-numbers": Element(
        Message("numbering in the title"),
        titles.title_numbers,
        _TITLE,
        _("Years and other numbers, in digits, words or roman. Close: one has more."),
        knows_habits=True,
    ),
    "part": Element(
        Message("part"),
        parts.part,
        lambda d: text("part_number", "part_name")(d) or text("title", "subtitle")(d),
        _("The number and name of a part. Close: only one record names a part."),
    ),
    "author": Element(
        Message("author"),
        authors.author,
        lambda d: text("person", "body", "people", "bodies")(d) or d.text("responsibility"),
        _("The main entry; initials stand for forenames. Close: some name is shared."),
        knows_habits=True,
    ),
    "responsibility": Element(
        Message("statement of responsibility"),
        authors.responsibility,
        text("responsibility"),
        _("Tells translators and editors apart. Close: half of the words agree."),
    ),
    "date": Element(
        Message("date"),
        dates.date,
        lambda d: d.text("date") or d.text("coded_year"),
        _("Close: within an estimate, or a shared year of copyright or printing."),
        knows_habits=True,
    ),
    "publisher": Element(
        Message("publisher"),
        imprint.publisher,
        text("publisher"),
        _("Abbreviations and words such as “Company” apart. Close: some words agree."),
        knows_habits=True,
    ),
    "place": Element(
        Message("place"),
        imprint.place,
        text("place"),
        _("The first place of publication. Close: another place is shared."),
        knows_habits=True,
    ),
    "country": Element(
        Message("country"),
        imprint.country,
        text("country"),
        _("The coded country of publication."),
    ),
    "extent": Element(
        Message("extent"),
        extent.extent,
        text("extent"),
        _("The number of pages, or of volumes. Close: within a few pages."),
        knows_habits=True,
    ),
    "version": Element(
        Message("version"),
        version.version,
        _particulars,
        _(
            "Small differences that together suggest another version. Close: a shared number or "
            "pagination settles them."
        ),
        doubts=version.doubts,
        knows_habits=True,
    ),
    "preliminaries": Element(
        Message("preliminary pages"),
        extent.preliminaries,
        text("extent"),
        _("The pages with roman numbers. Close: within two."),
    ),
    "volumes": Element(
        Message("set or volume"),
        extent.volumes,
        lambda description: (
            description.text("extent") or ("set" if physical.is_set(description) else "")
        ),
        _("Different: a set against a single volume. Close: sets of different sizes."),
    ),
    "size": Element(
        Message("size"), extent.size, text("size"), _("The height. Close: within 2 cm.")
    ),
    "edition": Element(
        Message("edition"),
        editions.edition,
        text("edition"),
        _("“2nd ed.” is “Second edition” and “2. Aufl.”. Close: one number, with other words."),
    ),
    "series": Element(
        Message("series"),
        series.series,
        every("series", "host"),
        _("Close: one name has more words."),
    ),
    "series-number": Element(
        Message("number in series"),
        series.series_number,
        every("series_number", "host_place"),
        _("Close: one numbering is part of the other."),
    ),
    "carrier": Element(
        Message("carrier"),
        carriers.carrier,
        listed(physical.carriers),
        _("Print, microform, online, disc and so on. Close: only one says, and it is not print."),
    ),
    "electronic": Element(
        Message("electronic or physical"),
        carriers.electronic,
        _attribute("carrier"),
        _("A microform counts as print. Close: only one says, and it is electronic."),
    ),
    "material": Element(
        Message("material"),
        carriers.material,
        _attribute("material"),
        _("Text, score, map, video, recording. Close: codes that rules have confused."),
    ),
    "issuance": Element(
        Message("mode of issuance"),
        carriers.issuance,
        _attribute("issuance"),
        _("Close: one is an integrating resource."),
    ),
    "language": Element(
        Message("language"), languages.language, listed(languages_of), _("The coded language.")
    ),
    "scale": Element(
        Message("scale"),
        lambda a, b: by_equality(a.scale, a.scale and b.scale),
        text("scale"),
        _("The scale of a map."),
    ),
    "presentation": Element(
        Message("form of score"),
        scores.presentation,
        listed(music.presentations),
        _("Full score, vocal score, miniature score or parts."),
    ),
    "identifier": Element(
        Message("standard number"),
        numbers.identifier,
        every("isbn", "issn", "lccn"),
        _("Different: both have ISBNs, ISSNs or LCCNs, and share none. Close: one kind agrees."),
    ),
    "document-number": Element(
        Message("document number"),
        numbers.document_number,
        lambda d: every("government_number", "report_number")(d) or every("publisher_number")(d),
        _("Government and report numbers. Unless habits are allowed for, publishers' too."),
        knows_habits=True,
    ),
    "oclc-number": Element(
        Message("OCLC number"),
        numbers.oclc_number,
        listed(lambda description: standard_numbers.oclc(description).current),
        _("Different: each has one, and neither was merged into the other."),
    ),
    "product-number": Element(
        Message("UPC, EAN, ISMN or DOI"),
        numbers.product_number,
        every("product_number"),
        _("Valid numbers only. Close: the barcodes agree and the DOIs do not, or the reverse."),
    ),
    "publisher-number": Element(
        Message("publisher's number"),
        numbers.publisher_number,
        every("publisher_number"),
        _("Plate, issue and video numbers. Close: one adds a prefix or a suffix."),
    ),
    "link": Element(
        Message("link"),
        links.link,
        lambda d: "; ".join(own_links(d.described)),
        _("Different: they lead to two files on one site, and share no standard number."),
    ),
    "variant": Element(
        Message("kind of version"),
        titles.variant,
        text("title", "subtitle", "part_name", "edition"),
        _("Different: only one is a draft, summary, correction, teacher's edition or the like."),
    ),
    "contributors": Element(
        Message("translator or editor"),
        authors.contributors,
        text("responsibility"),
        _("Different: each title page names somebody who is nowhere in the other record."),
    ),
    **unread_elements.ELEMENTS,
    **materials.ELEMENTS,
}

# Cheap and often decisive, so they are tried first and spare most candidates the rest.
QUICK = (
    "date",
    "extent",
    "carrier",
    "electronic",
    "title-wording",
    "oclc-number",
    "identifier",
    "document-number",
    "series-number",
    "title",
    "title-numbers",
    "full-title",
)


@lru_cache(maxsize=256)
def element(name: str, allow_habits: bool = False) -> Element:
    """A named element, or any selector such as `362$a`. Raises SelectorError for anything else."""
    if found := ELEMENTS.get(name):
        if allow_habits or not found.knows_habits:
            return found
        grader: Callable[..., Grade] = found.grade
        return replace(found, grade=partial(grader, habits=False), doubts=None)
    selector = Selector.parse(name)
    if selector.tag.isalpha() and selector.tag != LEADER:
        raise SelectorError(Message("“%(name)s” is not an element.", name=name))

    def grade(a: Description, b: Description) -> Grade:
        one, other = (set(filter(None, map(fold, selector.values(d.record)))) for d in (a, b))
        if not one or not other:
            return MISSING
        if one & other:
            return SAME
        return CLOSE if any(fuzz.ratio(x, y) >= 85 for x in one for y in other) else DIFFERENT

    return Element(name, grade, lambda d: "; ".join(selector.values(d.record)))
