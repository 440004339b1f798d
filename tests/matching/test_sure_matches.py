"""The two conditions of a sure match, and the records that are related to one."""

import pytest

from catalog.models import Index
from imports.duplicates import reports, searching
from matching.models import Matcher
from matching.rules import wording
from matching.rules.rule import RuleError
from records.description import vocabulary
from tests.builders import authority, book, isbn
from tests.fixtures import finish, outcomes, rows, stage
from tests.matching.test_standard_rule import ONLINE, full, staged

IMPRINT = ("264 #1$aLondon :$bHarbour Press,$c2019.", "300 $a304 pages")
LINK = "856 40$uhttps://books.example/t/1"
PROXIED = "856 40$uhttps://proxy.example/login?url=http://books.example/t/1"


def anonymous(*lines, title="Salt roads"):
    return book(*IMPRINT, *lines, title=title, year=2019)


def test_a_title_a_year_and_a_pagination_do_not_identify(catalog):
    bare = ("300 $a304 pages",)
    row = staged(catalog, book(*bare, year=2019), book(*bare, year=2019, number="v1"))
    assert (row.outcome, row.evidence.sure) == ("review", False)
    assert "too little to identify it" in row.explanation


@pytest.mark.parametrize(
    ("title", "more", "outcome"),
    [
        ("Salt roads", (), "matched"),
        ("Annual report", (), "review"),
        ("Annual report", ("710 $aBank of Ghana",), "matched"),
        ("Tafeln", ("490 $aDie Salzstrassen des Nordens",), "matched"),
    ],
)
def test_a_publisher_identifies_only_a_telling_title(catalog, title, more, outcome):
    held, incoming = anonymous(*more, title=title), anonymous("001 v1", *more, title=title)
    assert staged(catalog, held, incoming).outcome == outcome


def test_a_title_that_is_common_in_this_catalogue_needs_a_name(catalog):
    namesakes = [book(f"300 $a{n * 50} p.", year=1900 + n * 10) for n in range(1, 5)]
    row = staged(catalog, [anonymous(), *namesakes], anonymous("001 v1"))
    assert (row.outcome, row.target_id) == ("review", 1)


def test_no_agreement_outvotes_a_contradiction(catalog):
    numbers = ("010 $a90015509", f"020 $a{isbn(1)}", "035 $a(OCoLC)11")
    row = staged(catalog, full(*numbers), full(*numbers, "300 $a12 pages"))
    assert row.score > 5000
    assert row.outcome == "review"


def test_a_brief_record_that_fits_two_editions_is_not_sure_of_either(catalog):
    editions = [full("300 $a304 pages"), full("300 $a180 pages", "490 $aHarbour histories")]
    brief = book("490 $aHarbour histories", author="Vane, Ida", year=2019)
    row = staged(catalog, editions, brief)
    assert (row.outcome, row.reason) == ("review", "tie")


@pytest.mark.parametrize("gained", ["245 10$aSalt roads :$ba history.$nPart 1", "250 $aRev."])
def test_only_a_later_version_is_excused_what_it_gained(catalog, gained):
    catalog.add(full("035 $a(OCoLC)11"))
    assert outcomes(stage(full("035 $a(OCoLC)11", gained), rule=None)) == ["matched"]
    assert outcomes(stage(full(gained), rule=None)) != ["matched"]


def test_two_sheets_that_carry_their_series_oclc_number_are_not_one_record(catalog):
    havre, glasgow = (
        full("035 $a(OCoLC)11", f"245 $aMontana :$b{name}", kind="em")
        for name in ("Havre", "Glasgow")
    )
    assert staged(catalog, havre, glasgow).outcome == "review"


def test_a_comparison_for_other_materials_does_not_apply(catalog):
    held, incoming = full("511 $aIlse Quandt"), full("511 $aRemo Basquin")
    assert staged(catalog, held, incoming).outcome == "matched"


def test_a_shared_isbn_on_another_title_is_named_as_related(catalog):
    number = f"020 $a{isbn(1)}"
    row = staged(catalog, full(number), book(number, title="Tides", author="Loth, J."))
    assert row.outcome == "new"
    assert [each.record_id for each in row.evidence.related] == [1]
    assert "same ISBN" in row.explanation


@pytest.mark.parametrize(("held", "incoming"), [(LINK, PROXIED), (PROXIED, LINK)])
def test_a_held_link_is_found_behind_a_proxy(catalog, held, incoming):
    row = staged(catalog, full(held), full(incoming, ONLINE))
    assert (row.outcome, row.explanation.endswith("It has the same link.")) == ("review", True)


def test_a_held_link_on_another_title_is_only_related(catalog):
    row = staged(catalog, full(LINK), book(LINK, title="Tides"))
    assert (row.outcome, row.explanation) == ("new", "We hold this link on another record.")


def test_a_link_to_a_cover_relates_nothing(catalog):
    cover = "856 42$3Cover$uhttps://books.example/t/1"
    assert staged(catalog, full(cover), book(LINK, title="Tides")).evidence.related == ()


def test_the_record_that_a_776_names_is_related(catalog):
    row = staged(catalog, full("035 $a(OCoLC)11"), full(ONLINE, "776 08$w(OCoLC)11"))
    assert row.outcome == "new"
    assert [each.record_id for each in row.evidence.related] == [1]


def test_a_cancelled_authority_number_finds_the_record_that_it_supersedes(catalog):
    held = authority("010 $an  99000001", "100 $aVane, I.")
    row = staged(catalog, held, authority("010 $an  99000002$zn  99000001", "100 $aVane, Ida"))
    assert (row.outcome, row.target_id) == ("matched", 1)


@pytest.mark.parametrize(
    ("other", "sure"), [(full("001 v1"), True), (full("300 $a250 pages"), False)]
)
def test_staging_repeats_and_duplicates_give_one_verdict(catalog, other, sure):
    repeat = rows(stage(full(), other, rule=None))[1]
    matched = staged(catalog, full(), other)
    catalog.add(other)
    [group] = reports.groups(finish(searching.start(Matcher.by_code("STANDARD"))).batch)
    verdicts = (repeat.outcome == "duplicate", matched.evidence.sure, not group["doubtful"])
    assert verdicts == (sure, sure, sure)


@pytest.mark.parametrize("code", ["STANDARD", "DESCRIPTION", "AUTHORITY"])
def test_a_shipped_rule_draws_no_warning(db, code):
    assert wording.warnings(Matcher.by_code(code).rule, Index.objects.definitions()) == []


@pytest.fixture
def own_vocabulary(tmp_path, monkeypatch):
    monkeypatch.setattr(vocabulary, "_folders", [*vocabulary._folders])
    vocabulary.also_read(tmp_path)
    yield tmp_path / "ours.toml"
    vocabulary.tables.cache_clear()


def test_a_library_can_add_to_the_vocabulary(own_vocabulary):
    own_vocabulary.write_text('[versions]\ndraft = "Luonnos, utkast*"', encoding="utf-8-sig")
    versions = vocabulary.Terms("versions")
    assert versions.find("plan luonnos utkastet summary") == ("draft", "draft", "summary")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[version]\ndraft = "luonnos"', "there is no table"),
        ("[versions]\ndraft = luonnos", "line 2"),
        ('[numbers]\ntwo = "toinen"', "“two” means nothing here"),
        ('[numbers]\n2 = "first"', "“first” already means 1"),
    ],
)
def test_a_mistake_in_the_vocabulary_is_named(own_vocabulary, catalog, text, cause):
    own_vocabulary.write_text(text)
    with pytest.raises(RuleError, match=f"ours.toml.*{cause}"):
        Matcher.by_code("STANDARD").get_matches(full())


@pytest.mark.parametrize(
    ("number", "link", "outcome"), [(11, 1, "matched"), (11, 2, "borderline"), (12, 1, "same_link")]
)
def test_only_one_record_at_one_address_may_count_its_pages_anew(catalog, number, link, outcome):
    def report(number, link, pages):
        lines = f"035 $a(OCoLC){number}", f"856 40$uhttps://gov.example/{link}"
        return book(*lines, f"300 $a1 online resource ({pages} pages)", author="Vane, Ida")

    catalog.add(report(11, 1, 37))
    assert outcomes(stage(report(number, link, 44), rule=None)) == [outcome]


@pytest.mark.parametrize(
    ("link", "pages", "sure"), [(1, "37 pages", True), (2, "37 pages", False), (1, "", False)]
)
def test_one_file_may_be_reclassed(catalog, link, pages, sure):
    def report(number, link, pages):
        lines = f"086 0#$aY 4.2:{number}", f"856 40$uhttps://gov.example/{link}"
        return book(*lines, f"300 $a1 online resource ({pages})", author="Vane, Ida", year=2020)

    catalog.add(report("R 57", 1, "37 pages"))
    assert (outcomes(stage(report("R 58", link, pages), rule=None)) == ["matched"]) is sure
