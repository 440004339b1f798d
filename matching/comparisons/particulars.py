"""Dates, extent, edition, carrier and numbers."""

from matching.comparisons.grade import (
    CLOSE,
    DIFFERENT,
    MISSING,
    SAME,
    Grade,
    best,
    by_equality,
    by_overlap,
    by_words,
)
from records.description.carrier import COULD_BE, ELECTRONIC, PRINT
from records.description.description import Description


def date(a: Description, b: Description) -> Grade:
    """Close is a year apart, or a shared year of copyright, printing or first publication."""
    if not a.year or not b.year:
        return MISSING
    if a.year == b.year or (a.stated_years and a.stated_years[:1] == b.stated_years[:1]):
        return SAME
    if a.year_is_a_guess or b.year_is_a_guess:
        return MISSING
    if a.years & b.years or abs(a.year - b.year) == 1:
        return CLOSE
    for whole, other in ((a, b), (b, a)):
        if whole.is_set and min(whole.years) <= other.year <= max(whole.years):
            return CLOSE
    return DIFFERENT


def extent(a: Description, b: Description) -> Grade:
    one, other = a.extent, b.extent
    if not one.longest or not other.longest:
        return SAME if one.volumes == other.volumes > 1 else MISSING
    gap = abs(one.longest - other.longest)
    if gap == 0 or sum(one.pages) == sum(other.pages):
        return SAME
    totals = abs(sum(one.pages) + one.preliminaries - sum(other.pages) - other.preliminaries)
    shared = one.longest in other.pages or other.longest in one.pages
    return CLOSE if shared or min(gap, totals) <= 2 + one.longest // 100 else DIFFERENT


def preliminaries(a: Description, b: Description) -> Grade:
    one, other = a.extent.preliminaries, b.extent.preliminaries
    grade = by_equality(one, other)
    return CLOSE if grade is DIFFERENT and abs(one - other) <= 2 else grade


def volumes(a: Description, b: Description) -> Grade:
    """Different is a set against one volume; close, a set of another or an unknown size."""
    if not a.is_set and not b.is_set:
        return MISSING
    if a.is_set and b.is_set:
        return SAME if a.extent.volumes == b.extent.volumes else CLOSE
    single = b if a.is_set else a
    return DIFFERENT if single.extent.volumes == 1 or single.part_number else MISSING


def size(a: Description, b: Description) -> Grade:
    if not a.size or not b.size:
        return MISSING
    gap = abs(a.size - b.size)
    return SAME if gap == 0 else CLOSE if gap <= 2 else DIFFERENT


def edition(a: Description, b: Description) -> Grade:
    """Close is one number with other words, or a number against words such as "revised"."""
    one = a.edition
    if not (one.number or one.words) or not ((other := b.edition).number or other.words):
        return MISSING
    if one.number and other.number and one.number != other.number:
        return DIFFERENT
    worded = by_words(one.words, other.words)
    if one.number == other.number:
        if worded is SAME or one.words == other.words:
            return SAME
        return CLOSE if one.number or worded is CLOSE else DIFFERENT
    return DIFFERENT if 1 in (one.number, other.number) and worded is MISSING else CLOSE


def carrier(a: Description, b: Description) -> Grade:
    """Close means that only one record says, and it is not print."""
    one, other = a.carrier, b.carrier
    if not one or not other:
        return MISSING if (one or other) in ("", PRINT) else CLOSE
    agree = one == other or one in COULD_BE.get(other, ()) or other in COULD_BE.get(one, ())
    return SAME if agree else DIFFERENT


def electronic(a: Description, b: Description) -> Grade:
    one, other = (each.carrier in (ELECTRONIC, *COULD_BE[ELECTRONIC]) for each in (a, b))
    if not a.carrier or not b.carrier:
        return CLOSE if one or other else MISSING
    return SAME if one == other else DIFFERENT


def material(a: Description, b: Description) -> Grade:
    """Older rules coded anything electronic as a computer file, and an atlas as text."""
    grade, both = by_equality(a.material, b.material), {a.material, b.material}
    vague = "computer file" in both or both in ({"text", "map"}, {"text", "image"})
    return CLOSE if grade is DIFFERENT and vague else grade


def issuance(a: Description, b: Description) -> Grade:
    grade = by_equality(a.issuance, b.issuance)
    return CLOSE if grade is DIFFERENT and "integrating" in (a.issuance, b.issuance) else grade


def identifier(a: Description, b: Description) -> Grade:
    """Different if both have ISBNs, ISSNs or LCCNs and share none; close if another kind agrees."""
    ours = a.standard_numbers
    grades = {by_overlap(held, b.standard_numbers.get(kind, ())) for kind, held in ours.items()}
    if DIFFERENT in grades:
        return CLOSE if SAME in grades else DIFFERENT
    return SAME if SAME in grades else MISSING


def document_number(a: Description, b: Description) -> Grade:
    """Government, report and publishers' numbers. Close if one merely extends the other."""
    grades = set()
    for one, other in zip(a.codes, b.codes, strict=True):
        if one and other:
            longer = any(x.startswith(y) or y.startswith(x) for x in one for y in other)
            grades.add(SAME if one & other else CLOSE if longer else DIFFERENT)
    return best(grades)
