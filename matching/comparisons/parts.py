"""The number and name of a part, in whichever subfield each cataloguer put them."""

from matching.comparisons.grade import CLOSE, DIFFERENT, SAME, Grade, per_pair, worst
from matching.comparisons.titles import same_in_script, unexplained
from records.description import titles
from records.description.description import Description
from records.description.numbers import designation
from records.description.spelling import terms


@per_pair
def part(a: Description, b: Description) -> Grade:
    """Grade the parts' numbers and names. Close means that only one of the two is a part."""
    numbered = _part_numbers(a, b)
    if numbered is DIFFERENT or not (a.text("part_name") or b.text("part_name")):
        return numbered
    left = [unexplained(terms(x.text("part_name")), x, y) for x, y in ((a, b), (b, a))]
    if all(left) and not same_in_script(a, b):
        return DIFFERENT
    if any(left) and numbered is not SAME and not same_in_script(a, b):
        return CLOSE
    return SAME


def _part_numbers(a: Description, b: Description) -> Grade:
    one, other = titles.parts(a), titles.parts(b)
    grades = []
    for kind in one.keys() | other.keys():
        if kind in one and kind in other:
            grades.append(SAME if one[kind] == other[kind] else DIFFERENT)
            continue
        numbers, whole = (one[kind], b) if kind in one else (other[kind], a)
        placed = (
            n
            for text in whole.every("series_number") + whole.every("host_place")
            for n in designation(text)
        )
        grades.append(SAME if numbers <= {*titles.title_page(whole), *placed} else CLOSE)
    return worst(grades)
