"""Links to the thing itself."""

from matching.comparisons import numbers
from matching.comparisons.grade import DIFFERENT, MISSING, SAME, Grade
from records.description.description import Description
from records.links import link_key, own_links


def link(a: Description, b: Description) -> Grade:
    """Grade the addresses. Different is two files on one site: two sites may offer one file."""
    one, other = (set(filter(None, map(link_key, own_links(each.described)))) for each in (a, b))
    if one & other:
        return SAME
    ours, theirs = ({address.partition("/")[0] for address in side} for side in (one, other))
    return DIFFERENT if ours & theirs and not numbers.vouched(a, b) else MISSING
