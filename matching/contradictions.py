"""Whether two versions of a record describe different publications, for the guards of a merge.

It asks the default rule as shipped, because a batch's own rule may compare nothing.
"""

from functools import cache

from matching.comparisons.elements import ELEMENTS
from matching.comparisons.grade import DIFFERENT, SAME
from matching.comparisons.titles import by_terms
from matching.engine.evidence import Verdict
from matching.engine.scoring import ComparedRecord, Judge, Keep
from matching.rules.shipped import DEFAULT_CODES, shipped_rules
from records.description.description import Description
from records.description.spelling import lacking, terms
from records.record import Record, RecordType
from records.summary import summarise

_OF_TITLE = {
    "title",
    "full-title",
    "title-numbers",
    "title-addition",
    "part",
    "part-wording",
    "variant",
}
_NUMBERS = ("identifier", "oclc-number", "authority-number")
_MOST_CORRECTIONS = 2


def contradictions(earlier: Record, later: Record) -> list[str]:
    """The elements that would keep the two from being a sure match, the most telling first."""
    return [each.element for each in _verdict(earlier, later).holds]


def is_another_publication(earlier: Record, later: Record) -> bool:
    """Whether more contradicts than a cataloguer's corrections to one record would explain.

    Anything may be corrected under a standard number that stays. Without one, two things may, or
    else the title or heading alone, if something besides it still agrees.
    """
    one, other = Description(earlier), Description(later)
    if any(ELEMENTS[name].grade(one, other) is SAME for name in _NUMBERS):
        return False
    verdict = _verdict(earlier, later)
    against = {each.element for each in verdict.holds if each.grade == DIFFERENT}
    # The rule for authorities finds headings by their keys, and does not compare them.
    authority = later.record_type is RecordType.AUTHORITY
    if "title" in against or (authority and _other_heading(earlier, later)):
        return bool(against - _OF_TITLE) or not verdict.agreements
    return len(against - _OF_TITLE) + bool(against & _OF_TITLE) > _MOST_CORRECTIONS


def _other_heading(earlier: Record, later: Record) -> bool:
    """Whether they share less than half of the shorter heading."""
    shorter, longer = sorted((terms(summarise(each).title) for each in (earlier, later)), key=len)
    if by_terms(shorter, longer) is not DIFFERENT:
        return False
    return len(lacking(shorter, longer, short=True)) * 2 > len(shorter)


def _verdict(earlier: Record, later: Record) -> Verdict:
    return _judge(later.record_type).verdict(ComparedRecord(later), 0, ComparedRecord(earlier), {})


@cache
def _judge(record_type: RecordType) -> Judge:
    rule = shipped_rules()[DEFAULT_CODES[record_type].lower()]
    return Judge(rule, [""] * len(rule.matchpoints), Keep())
