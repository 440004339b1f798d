import pytest

from catalog.models import Index
from matching.comparisons.elements import ELEMENTS
from matching.rules import wording
from matching.rules.shipped import shipped_rules
from matching.rules.subjects import Subject, of_comparison
from tests.rules import check, part, point, rule, weighted

pytestmark = pytest.mark.django_db

TITLE_CHECK = check(part("245", "a", norms=["NACO"]))
SUMS = [point(name, score=400) for name in ("title", "author", "year", "publisher", "series")]


@pytest.mark.parametrize(
    ("matcher", "words"),
    [
        (weighted(), "Matches on ISBN alone, or ISSN alone."),
        (
            rule(*weighted(author=500).dump()["matchpoints"], TITLE_CHECK),
            (
                "Matches on ISBN alone, or ISSN alone, or title and author together, "
                "provided 245$a agrees."
            ),
        ),
        (rule(TITLE_CHECK), "Reads every catalogue record, and matches where 245$a agrees."),
        (rule(point("isbn", score=999)), "Matches nothing."),
        (
            rule(*SUMS),
            (
                "Matches on any of title (400), author (400), year (400), publisher (400) "
                "and series (400) that add up to 1,000."
            ),
        ),
    ],
)
def test_a_rule_is_put_in_words(matcher, words):
    assert wording.in_words(matcher.rule, Index.objects.definitions()) == words


@pytest.mark.parametrize(
    ("matcher", "expected"),
    [
        (weighted(author=500), []),
        (rule(point("isbn"), TITLE_CHECK, check(part("LDR", "", 6, 1))), []),
        (rule(point("qualified-control-number")), []),
        (rule(point("isbn", score=999)), ["cannot be reached"]),
        (weighted(), ["“title” can never change", "“author” can never change"]),
        (rule(point("pubdate")), ["share a year"]),
        (rule(point("cnum", part("001"))), ["same 001"]),
        (rule(point("isbn"), check(part("245", "a"))), ["has no normaliser"]),
        (rule(*SUMS, identified_by=["key"]), ["No match can be sure"]),
        (rule(*SUMS, identified_by=["key", "name"]), []),
        (rule(point("isbn"), allow_habits=True), ["changes nothing"]),
        (
            rule(point("isbn"), comparisons=[{"element": "date", "materials": ["authority"]}]),
            ["never applies"],
        ),
        (
            rule(point("isbn"), comparisons=[{"element": "date", "hold": ["same"]}]),
            ["takes agreement for a contradiction"],
        ),
    ],
)
def test_doubtful_rules_get_warnings_and_sound_ones_none(matcher, expected):
    found = wording.warnings(matcher.rule, Index.objects.definitions())
    assert len(found) == len(expected)
    assert all(phrase in warning for phrase, warning in zip(expected, found, strict=True))


SURE = rule(
    point("isbn"),
    comparisons=[
        {"element": "extent", "hold": ["different"], "excused": ["close"], "materials": ["map"]}
    ],
    identified_by=["key", "name", "series"],
    allow_habits=True,
    find_related=True,
)


def test_both_conditions_of_a_sure_match_are_put_in_words():
    assert dict(wording.summary(SURE.rule, Index.objects.definitions())) == {
        "Candidates": "Finds records by ISBN. Names related records.",
        "Compared": "Compares extent. Allows for cataloguers' habits.",
        "Match": "Matches from 1,000 points.",
        "Sure match": (
            "Sure only if identified by a shared number, or the title with a name or a series, "
            "and not contradicted by extent."
        ),
    }


def test_the_summary_of_the_largest_rule_is_short_and_leaves_no_subject_out():
    summary = dict(wording.summary(shipped_rules()["standard"], Index.objects.definitions()))
    assert summary["Compared"].startswith(
        "Compares: titles, names, edition and imprint, extent and form, numbers. "
        "Has special comparisons for: music, sound and video, maps, serials and articles."
    )
    assert "LCCN" in summary["Candidates"]
    assert all(len(text.split()) <= 45 and " more" not in text for text in summary.values())


def test_every_element_has_a_subject():
    assert [name for name in ELEMENTS if of_comparison(name) is Subject.OTHER] == []


def test_a_comparison_of_revisions_shows_every_part_of_a_sure_match():
    lines = wording.compared(rule(point("isbn")).rule, SURE.rule)
    assert [line for change, line in lines if change == "added"] == [
        "Identified by: a shared number",
        "Identified by: title and name",
        "Identified by: title and series",
        "Allows for cataloguers' habits",
        "Names related records",
        (
            "Comparison of extent: same 0, close 0, different 0, missing 0; contradicts if "
            "different; excused in a later version if close; only for maps"
        ),
    ]
