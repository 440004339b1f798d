import pytest

from catalog.models import Index
from matching import wording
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
        (weighted(), ["3 (title) can never change", "4 (author) can never change"]),
        (rule(point("pubdate")), ["share a year"]),
        (rule(point("cnum", part("001"))), ["same 001"]),
        (rule(point("isbn"), check(part("245", "a"))), ["has no normaliser"]),
    ],
)
def test_doubtful_rules_get_warnings_and_sound_ones_none(matcher, expected):
    found = wording.warnings(matcher.rule, Index.objects.definitions())
    assert len(found) == len(expected)
    assert all(phrase in warning for phrase, warning in zip(expected, found, strict=True))
