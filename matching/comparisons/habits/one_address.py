"""What may differ between two records of one title that lead to the same file."""

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade
from matching.comparisons.habits import numbers, particulars
from matching.comparisons.identity import later_version, same_title
from records.description.description import Description
from records.links import share_a_link


def extent(a: Description, b: Description) -> Grade:
    """A later version counts its pages anew when the file at its address is replaced."""
    grade = particulars.extent(a, b)
    return CLOSE if grade is DIFFERENT and _one_address(a, b) and later_version(a, b) else grade


def document_number(a: Description, b: Description) -> Grade:
    """A file is reclassed, or its number corrected. Its pages show that it is no series' page."""
    grade = numbers.document_number(a, b)
    if grade in (CLOSE, DIFFERENT) and _one_address(a, b) and particulars.extent(a, b) is SAME:
        return MISSING
    return grade


def _one_address(a: Description, b: Description) -> bool:
    return share_a_link(a.described, b.described) and same_title(a, b)
