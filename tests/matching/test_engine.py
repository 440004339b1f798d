import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from catalog.models import Index
from matching.engine import Engine, IndexNotReady, Keep, retrieval
from matching.engine.evidence import Checked, Point
from tests.builders import book, isbn, marc
from tests.rules import check, part, point, rule, weighted

TITLE_AND_YEAR = rule(point("title", score=500), point("year", score=500))


def evidence(matcher, record):
    return Engine(matcher.rule).match([record])[0]


def matched(matcher, record):
    return [verdict.record_id for verdict in evidence(matcher, record).matches]


def test_a_near_miss_says_what_it_lacked(catalog):
    catalog.add(book(author="Vane, Ida"))
    [near] = evidence(weighted(), book(author="Vane, Ida")).near_misses
    assert near.score == 600
    assert near.points == (
        Point("ISBN", 1000),
        Point("ISSN", 1000),
        Point("title", 500, "salt roads"),
        Point("author", 100, "vane ida"),
    )


def test_a_veto_gives_both_values(catalog):
    catalog.add(book(isbn=isbn(1), title="Tides"))
    found = evidence(rule(point("isbn"), check(part("245", "a"))), book(isbn=isbn(1)))
    assert found.near_misses[0].vetoes == [Checked("245$a", "Salt roads", "Tides", passed=False)]
    assert found.sentence() == "A record has the same ISBN, but its 245$a differs."


def test_a_check_can_pass_when_one_side_is_missing(catalog):
    lacking, _other = catalog.add(book(isbn=isbn(1)), book("250 $a3rd ed.", isbn=isbn(1)))
    lenient = rule(point("isbn"), check(part("250", "a"), pass_when_missing=True))
    assert matched(lenient, book("250 $a2nd ed.", isbn=isbn(1))) == [lacking]


def test_a_check_finds_the_one_good_candidate_among_hundreds(catalog):
    wanted, *_ = catalog.add(*(book(isbn=isbn(1), title=f"Part {n}") for n in range(300)))
    vetoing = rule(point("isbn"), check(part("245", "a")))
    assert matched(vetoing, book(isbn=isbn(1), title="Part 0")) == [wanted]


def test_a_common_key_is_tested_against_the_selective_keys_candidates(catalog):
    wanted, *_ = catalog.add(book(year=2019), *(book(title=n, year=2019) for n in range(1, 1100)))
    found = evidence(TITLE_AND_YEAR, book(year=2019))
    assert [verdict.record_id for verdict in found.matches] == [wanted]
    assert not found.too_common


def test_over_a_thousand_candidates_is_too_common_unless_one_beats_them_all(catalog):
    ids = catalog.add(*(book(title="Report", isbn=isbn(n)) for n in range(1, 1003)))
    either = rule(point("title"), point("isbn"))
    vague = evidence(either, book(title="Report"))
    assert vague.too_common
    assert [verdict.record_id for verdict in vague.matches] == ids[::-1][:10]
    exact = evidence(either, book(title="Report", isbn=isbn(1)))
    assert not exact.too_common
    assert (exact.matches[0].record_id, exact.matches[0].score) == (ids[0], 2000)


def test_components_pair_up_by_repeat(catalog):
    catalog.add(marc("035 $a(B)1"), marc("035 $a(B)2"))
    paired = rule(point("other-control-number", part("900", "a"), part("901", "a")))
    assert matched(paired, marc("900 $xno value", "900 $aB", "901 $a1", "901 $a2")) == [2]


def test_a_rule_of_checks_reads_the_records_and_never_matches_on_nothing(catalog):
    wanted, _untitled = catalog.add(book(), book(title=None, number="x"))
    Index.objects.update(built_up_to=0)
    only_checks = rule(check(part("245", "a", norms=["NACO"])))
    assert matched(only_checks, book(title="SALT ROADS.")) == [wanted]
    assert matched(only_checks, book(title=None, number="y")) == []


def test_a_half_built_index_is_never_used(catalog):
    catalog.add(book(isbn=isbn(1)))
    engine = Engine(rule(point("isbn")).rule)
    index = Index.objects.get(name="isbn")
    index.marc21 = "020$az"
    index.save()
    with pytest.raises(IndexNotReady):
        engine.match([book(isbn=isbn(1))])


def test_the_number_of_queries_does_not_grow_with_the_chunk(catalog):
    books = [book(title=f"Title {n}", year=2019, isbn=isbn(n)) for n in range(1, 401)]
    catalog.add(*books)
    matcher = rule(point("isbn"), point("year", score=10), check(part("245", "a")))
    counts = []
    for chunk in (books[:2], books):
        engine = Engine(matcher.rule)
        with CaptureQueriesContext(connection) as queries:
            assert all(each.matches[0].score == 1010 for each in engine.match(chunk))
        counts.append(len(queries))
    assert counts[0] == counts[1]


few = st.sampled_from
books = st.builds(
    book, title=few("ABC"), author=few(["Ash", "Bell", None]), year=few([2001, 2002, None])
)


@settings(max_examples=40, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    stored=st.lists(books, min_size=2, max_size=15),
    incoming=books,
    scores=st.tuples(*[few([0, 300, 500, 1000])] * 3),
    threshold=few([0, 500, 800, 1000]),
)
def test_retrieval_agrees_with_comparing_every_record(
    catalog, monkeypatch, stored, incoming, scores, threshold
):
    monkeypatch.setattr(retrieval, "FEW", 2)
    catalog.add(*stored)
    points = (point(n, score=s) for n, s in zip(("title", "author", "year"), scores, strict=True))
    engine = Engine(rule(*points, threshold=threshold).rule, keep=Keep(matches=1000))
    verdicts = {n: engine.compare(incoming, record) for n, record in catalog.contents().items()}
    expected = [(v.score, n) for n, v in verdicts.items() if v.hits and v.score >= threshold]
    found = [(verdict.score, verdict.record_id) for verdict in engine.match([incoming])[0].matches]
    assert found == sorted(expected, reverse=True)
