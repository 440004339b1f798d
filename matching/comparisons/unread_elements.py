"""The elements that compare text which the vocabulary cannot read."""

from django.utils.translation import gettext_lazy as _

from matching.comparisons import additions, unread
from matching.comparisons.element import Element, Show, every, text
from records.description.description import Description
from records.description.wording import texts
from records.messages import Message

# A reason quotes only so much of a value.
LONGEST_QUOTED = 58


def _place(name: str) -> Show:
    return lambda d: " = ".join(dict.fromkeys(each.strip(" /:;,=") for each in texts(d, name)))


def _title(d: Description) -> str:
    """With the original script, in which alone two titles may differ."""
    romanised = _ending("title", "subtitle", "part_name")(d)
    scripts = (each.strip(" /:;,=") for each in d.in_script("245", "abp"))
    return " = ".join(filter(None, (*scripts, romanised)))


def _ending(*elements: str) -> Show:
    """The end of a long text, which is where an addition stands."""

    def shortened(value: str) -> str:
        return value if len(value) <= LONGEST_QUOTED else f"…{value[-LONGEST_QUOTED:]}"

    return lambda d: shortened(text(*elements)(d).strip(" /:;,="))


ELEMENTS = {
    "part-wording": Element(
        Message("wording of the part"),
        unread.part_wording,
        _place("part"),
        _("Words for a part that cannot be read as a number. Close: only one record has them."),
    ),
    "edition-wording": Element(
        Message("wording of the edition"),
        unread.edition_wording_of,
        _place("edition"),
        _("Close: only one record states a later edition, or has words that cannot be read."),
    ),
    "extent-wording": Element(
        Message("wording of the extent"),
        unread.extent_wording,
        _place("extent"),
        _("Words and units that cannot be read. Close: only one record has them."),
    ),
    "thesis": Element(
        Message("thesis note"),
        unread.thesis,
        _place("thesis"),
        _("The degree, institution and year. Close: one record says more, or has the only note."),
    ),
    "reproduction": Element(
        Message("reproduction note"),
        unread.reproduction,
        _place("reproduction"),
        _("Online copies apart. Close: one record says more, or has the only note."),
    ),
    "span": Element(
        Message("span of numbers"),
        unread.span,
        every("series_number", "host_place", "part", "title", "subtitle"),
        _("Different: “vol. 311-312” against “vol. 312”, in the series or the title."),
    ),
    "title-addition": Element(
        Message("text of the title"),
        additions.title_addition,
        _title,
        _("Close: one title has a few words more, in a language that the vocabulary lacks."),
    ),
    "statement-addition": Element(
        Message("addition to the statement of responsibility"),
        additions.statement_addition,
        _ending("responsibility"),
        _("Close: one adds more than a name and a role, in a language that the vocabulary lacks."),
    ),
}
