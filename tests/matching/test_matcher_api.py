import pymarc
import pytest

from matching.models import Component, Matcher
from matching.rules.rule import RuleError
from tests.builders import book, isbn

pytestmark = pytest.mark.django_db

TITLE = [{"tag": "245", "subfields": "a", "norms": []}]


def pymarc_book(number, title):
    record = pymarc.Record()
    for tag, value in (("020", number), ("245", title)):
        record.add_field(pymarc.Field(tag, [" ", " "], [pymarc.Subfield("a", value)]))
    return record


@pytest.fixture
def matcher():
    made = Matcher.new("biblio")
    made.code, made.description = "MINE", "match on ISBN"
    made.add_simple_matchpoint("isbn", 1000, "020", "a", -1, 0, "")
    made.add_simple_matchpoint("Date", 100, "008", "", 7, 4, "")
    made.add_matchpoint("title", 500, TITLE)
    made.add_simple_required_check("245", "a", -1, 0, "", "245", "a", -1, 0, "")
    made.add_required_check(TITLE, TITLE, pass_when_missing=True)
    return made


def test_a_new_matcher_is_bibliographic_with_a_threshold_of_1000():
    assert (Matcher.new().record_type, Matcher.new().threshold) == ("biblio", 1000)
    assert Matcher.new("authority", 5).dump()["threshold"] == 5


def test_a_matcher_works_before_it_is_stored(catalog, matcher):
    wanted = catalog.add(book(isbn=isbn(1)))
    catalog.add(book(isbn=isbn(1), title="Tides"))
    found = matcher.get_matches(pymarc_book(isbn(1), "Salt roads"), 5)
    assert found == [{"record_id": wanted, "score": 1500}]
    assert not Matcher.objects.filter(code="MINE").exists()


def test_what_is_stored_is_fetched_and_listed(matcher):
    matcher_id = matcher.store()
    assert Matcher.fetch(matcher_id).dump() == matcher.dump()
    listed = {"matcher_id": matcher_id, "code": "MINE", "description": "match on ISBN"}
    assert listed in Matcher.get_matcher_list()


def test_storing_a_fetched_matcher_replaces_it(matcher):
    fetched = Matcher.fetch(matcher.store())
    fetched.threshold = 1500
    fetched.add_simple_matchpoint("issn", 1000, "022", "a")
    assert fetched.store() == matcher.pk
    stored = Matcher.fetch(matcher.pk).dump()
    assert stored["threshold"] == 1500
    assert [point["index"] for point in stored["matchpoints"]] == ["isbn", "Date", "title", "issn"]


def test_a_deleted_matcher_is_gone_with_its_parts(matcher):
    before = Component.objects.count()
    matcher_id = matcher.store()
    Matcher.delete_by_id(matcher_id)
    assert Matcher.fetch(matcher_id) is None
    assert Component.objects.count() == before


def test_only_the_best_max_matches_come_back(catalog, matcher):
    ids = catalog.add(*(book(isbn=isbn(1), number=n) for n in range(1, 31)))
    found = matcher.get_matches(pymarc_book(isbn(1), "Salt roads"), 25)
    assert [match["record_id"] for match in found] == ids[::-1][:25]


def test_mistakes_are_named(matcher):
    with pytest.raises(RuleError, match="Matchpoint 4, component 1: “24” is not a tag"):
        matcher.add_simple_matchpoint("title", 1, "24", "a")
    with pytest.raises(RuleError, match="Did you mean “upper_case”"):
        matcher.add_simple_matchpoint("title", 1, "245", "a", 0, 0, "uppercase")
    matcher.add_simple_matchpoint("tittle", 1, "245", "a")
    with pytest.raises(RuleError, match=r"matchpoint 4: .* Did you mean “title”"):
        matcher.store()


def test_two_rules_cannot_share_a_code(matcher):
    matcher.code = "isbn"
    with pytest.raises(RuleError, match="already has the code"):
        matcher.store()
