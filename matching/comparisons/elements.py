"""The elements that a comparison can name."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from django.utils.translation import gettext_lazy as _
from rapidfuzz import fuzz

from matching.comparisons import names, particulars, titles, version
from matching.comparisons.element import Element, every, listed, text
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, by_equality
from matching.comparisons.habits import elements as habits
from matching.comparisons.habits import names as habitual_names
from matching.comparisons.habits import numbers
from matching.comparisons.habits import titles as habitual_titles
from matching.comparisons.materials import elements as materials
from records.description import standard_numbers
from records.description.description import Description
from records.folding import fold
from records.messages import Message
from records.selector import LEADER, Selector, SelectorError


def _attribute(name: str) -> Callable[[Description], str]:
    return lambda description: str(getattr(description, name) or "")


def _equal(name: str) -> Callable[[Description, Description], Grade]:
    return lambda a, b: by_equality(one := getattr(a, name), one and getattr(b, name))


_TITLE = text("title", "subtitle", "part_name")

ELEMENTS = {
    "title": Element(
        Message("title"),
        titles.title,
        text("title"),
        _("The title proper, small words and slips apart. Close: one is within the other."),
    ),
    "full-title": Element(
        Message("full title"),
        titles.full_title,
        _TITLE,
        _("With subtitle. Close: one leaves words out. Different: each has words the other lacks."),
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
    ),
    "part": Element(
        Message("part"),
        titles.part,
        text("part_number", "part_name"),
        _("The number and name of a part. Close: only one record names a part."),
    ),
    "author": Element(
        Message("author"),
        names.author,
        text("person", "body", "people", "bodies"),
        _("The main entry; initials stand for forenames. Close: some name is shared."),
    ),
    "responsibility": Element(
        Message("statement of responsibility"),
        names.responsibility,
        text("responsibility"),
        _("Tells translators and editors apart. Close: half of the words agree."),
    ),
    "date": Element(
        Message("date"),
        particulars.date,
        _attribute("year"),
        _("Close: a year apart, or a shared year of copyright, printing or first publication."),
    ),
    "publisher": Element(
        Message("publisher"),
        names.publisher,
        text("publisher"),
        _("Abbreviations and words such as “Company” apart. Close: some words agree."),
    ),
    "place": Element(
        Message("place"),
        names.place,
        text("place"),
        _("The first place of publication. Close: another place is shared."),
    ),
    "extent": Element(
        Message("extent"),
        particulars.extent,
        text("extent"),
        _("The number of pages, or of volumes. Close: within a few pages."),
    ),
    "version": Element(
        Message("version"),
        version.version,
        text("responsibility", "edition", "publisher", "extent"),
        _(
            "Another publisher, author or subtitle, or an abridgement, where the extent is not the "
            "same. Different: the extent differs too."
        ),
    ),
    "preliminaries": Element(
        Message("preliminary pages"),
        particulars.preliminaries,
        text("extent"),
        _("The pages with roman numbers. Close: within two."),
    ),
    "volumes": Element(
        Message("set or volume"),
        particulars.volumes,
        lambda description: description.text("extent") or ("set" if description.is_set else ""),
        _("Different: a set against a single volume. Close: sets of different sizes."),
    ),
    "size": Element(
        Message("size"), particulars.size, text("size"), _("The height. Close: within 2 cm.")
    ),
    "edition": Element(
        Message("edition"),
        particulars.edition,
        text("edition"),
        _("“2nd ed.” is “Second edition” and “2. Aufl.”. Close: one number, with other words."),
    ),
    "series": Element(
        Message("series"), titles.series, text("series"), _("Close: half of the words agree.")
    ),
    "series-number": Element(
        Message("number in series"),
        titles.series_number,
        text("series_number"),
        _("Close: one numbering is part of the other."),
    ),
    "carrier": Element(
        Message("carrier"),
        particulars.carrier,
        _attribute("carrier"),
        _("Print, microform, online, disc and so on. Close: only one says, and it is not print."),
    ),
    "electronic": Element(
        Message("electronic or physical"),
        particulars.electronic,
        _attribute("carrier"),
        _("A microform counts as print. Close: only one says, and it is electronic."),
    ),
    "material": Element(
        Message("material"),
        particulars.material,
        _attribute("material"),
        _("Text, score, map, video, recording. Close: codes that rules have confused."),
    ),
    "issuance": Element(
        Message("mode of issuance"),
        particulars.issuance,
        _attribute("issuance"),
        _("Close: one is an integrating resource."),
    ),
    "language": Element(
        Message("language"), _equal("language"), _attribute("language"), _("The coded language.")
    ),
    "scale": Element(Message("scale"), _equal("scale"), text("scale"), _("The scale of a map.")),
    "presentation": Element(
        Message("form of score"),
        _equal("presentation"),
        text("presentation", "extent"),
        _("Full score, vocal score, miniature score or parts."),
    ),
    "identifier": Element(
        Message("standard number"),
        particulars.identifier,
        text("isbn", "issn", "lccn"),
        _("Different: both have ISBNs, ISSNs or LCCNs, and share none. Close: one kind agrees."),
    ),
    "document-number": Element(
        Message("document number"),
        particulars.document_number,
        text("document_number", "report_number", "publisher_number"),
        _("Government, report, plate and issue numbers. Close: one extends the other."),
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
    "variant": Element(
        Message("kind of version"),
        habitual_titles.variant,
        text("title", "subtitle", "part_name", "edition"),
        _("Different: only one is a draft, summary, correction, teacher's edition or the like."),
    ),
    "contributors": Element(
        Message("translator or editor"),
        habitual_names.contributors,
        text("responsibility"),
        _("Different: each title page names somebody who is nowhere in the other record."),
    ),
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
    if allow_habits and name in habits.GRADERS:
        show = habits.VALUES.get(name, ELEMENTS[name].show)
        return replace(ELEMENTS[name], grade=habits.GRADERS[name], show=show)
    if name in ELEMENTS:
        return ELEMENTS[name]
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
