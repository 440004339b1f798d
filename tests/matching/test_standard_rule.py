"""What STANDARD must join and keep apart, including faults reported of other systems."""

import pytest

from catalog.models import Index
from matching.engine import retrieval
from matching.models import Matcher
from matching.views.editor import draft
from matching.views.editor.forms.rule import RuleForm
from tests.builders import book, isbn, marc
from tests.fixtures import outcomes, rows, stage
from tests.records.files import records
from tests.rules import point, rule

ISBN = f"020 $a{isbn(1)}"
FULL = {
    "008": "008 200101s2019    xxu           000 0 eng d",
    "100": "100 1#$aVane, Ida.",
    "245": "245 10$aSalt roads :$ba history /$cIda Vane.",
    "264": "264 #1$aLondon :$bHarbour Press,$c2019.",
    "300": "300 $axii, 304 pages ;$c24 cm",
}
ONLINE = "008 200101s2019    xxu     o     000 0 eng d"


def full(*lines, kind="am"):
    """A fully described book, with these lines added or in place of its own."""
    kept = [line for tag, line in FULL.items() if not any(each[:3] == tag for each in lines)]
    return marc(*sorted([*kept, *lines]), leader=f"00000n{kind} a2200000   4500")


def pica_map(form, scale):
    """Made before RDA, so with no content type."""
    lines = f"002@ $0{form}\n011@ $a2010\n021A $aHarz\n033A $pHannover$nLGLN\n035E $a{scale}\n"
    return records(lines.encode())[0]


def staged(catalog, held, incoming):
    catalog.add(*held if isinstance(held, list) else [held])
    form = "marc" if incoming.leader else "pica-plain"
    return rows(stage(incoming, rule=None, format=form))[0]


APART = {
    "a cancelled ISBN on another title": (full(ISBN), full(f"020 $z{isbn(1)}", "245 $aTides")),
    "different titles that share an ISBN": (full(ISBN), full(ISBN, "245 $aTides")),
    "an e-book with the print ISBN": (full(ISBN), full(ISBN, ONLINE)),
    "an e-book that links to the print ISBN": (full(ISBN), full(f"776 $z{isbn(1)}", ONLINE)),
    "a microfiche": (full(), full("533 $aMicrofiche.", "338 $amicrofiche")),
    "parts that share an ISBN": (
        full(ISBN, "245 $aReports$pAfrica"),
        full(ISBN, "245 $aReports$pEurope"),
    ),
    "a cancelled LCCN on another title": (
        full("010 $a90015509"),
        full("010 $z90015509", "245 $aTides"),
    ),
    "two editions": (full(ISBN, "250 $a2nd ed."), full(ISBN, "250 $aThird edition")),
    "a rival edition announced for the same year": (
        full(),
        full("264 #1$aBoston :$bDover,$c2019.", "300 $apages cm"),
    ),
    "two banks' annual reports": (
        full("100 $4x", "110 $aBank of Ghana", "245 $aAnnual report", "300 $av.", kind="as"),
        full("100 $4x", "110 $aBank of Malta", "245 $aAnnual report", "300 $av.", kind="as"),
    ),
    "thin records with one title": (book(isbn=isbn(1)), book(year=1920)),
    "maps at two scales": (
        full("255 $aScale 1:24,000", kind="em"),
        full("255 $aScale 1:50,000", kind="em"),
    ),
    "PICA+ maps at two scales": (pica_map("Kau", "1:25 000"), pica_map("Kau", "1:50 000")),
    "PICA+ maps coded as print": (pica_map("Aau", "1:25 000"), pica_map("Aau", "1:50 000")),
    "a score and its vocal score": (
        full("300 $a1 score (304 p.)", kind="cm"),
        full("300 $a1 vocal score (304 p.)", kind="cm"),
    ),
    "a DVD and a videocassette": (
        full("007 vd cvaizq", kind="gm"),
        full("007 vf cbahou", kind="gm"),
    ),
    "a book and its audiobook": (full(), full(kind="im")),
}
TOGETHER = {
    "an ISBN and a title": (book(isbn=isbn(1)), book(isbn=isbn(1), number="v1")),
    "title, author and year": (book(author="Vane, Ida", year=2019), full()),
    "a first edition on one side only": (full("250 $a1st ed."), full()),
    "one edition spelt two ways": (full("250 $a2nd ed."), full("250 $aSecond edition.")),
    "old and new cataloguing rules": (
        full(),
        full(
            "100 $aVane, I.",
            "245 $aSalt roads; a history.",
            "264 $aLondon,$bHarbour Pr.$c[c2019]",
            "300 $a304 p.",
        ),
    ),
    "a PICA+ map at one scale": (pica_map("Kau", "1:25 000"), pica_map("Kau", "1:25.000")),
    "a serial with no ISSN": (full("300 $av.", kind="as"), full("300 $avolumes", kind="as")),
    "a title in Cyrillic": (full("245 $aВойна и мир"), full("245 $aВойна и мир :$bроман")),
}


@pytest.mark.parametrize(("held", "incoming"), APART.values(), ids=APART)
def test_kept_apart(catalog, held, incoming):
    row = staged(catalog, held, incoming)
    assert row.outcome in ("new", "review")
    assert row.evidence.matches == ()


@pytest.mark.parametrize(("held", "incoming"), TOGETHER.values(), ids=TOGETHER)
def test_joined(catalog, held, incoming):
    assert staged(catalog, held, incoming).outcome == "matched"


def test_a_later_edition_on_one_side_only_goes_to_review(catalog):
    row = staged(catalog, full("250 $a2nd ed."), full())
    assert (row.outcome, row.target_id) == ("review", 1)


def test_one_volume_against_its_set_goes_to_review(catalog):
    whole = full("020 $a1606994417 (v. 1)", "020 $a1606994956 (v. 2)", "245 $aSalt roads")
    row = staged(catalog, whole, full("020 $a1606994417", "245 $aSalt roads.$nVolume 1"))
    assert (row.outcome, row.reason, row.target_id) == ("review", "borderline", 1)


def test_an_oclc_number_on_another_carrier_goes_to_review(catalog):
    row = staged(catalog, full("035 $a(OCoLC)11"), full("035 $a(OCoLC)11", ONLINE))
    assert row.outcome == "review"
    assert "but its carrier differs: ours has “print”" in row.explanation


def test_both_records_of_an_oclc_merge_are_shown(catalog):
    held = [book("035 $a(OCoLC)11"), book("035 $a(OCoLC)22")]
    row = staged(catalog, held, book("035 $a(OCoLC)11$z(OCoLC)22"))
    assert (row.outcome, [each.record_id for each in row.evidence.matches]) == ("review", [2, 1])


@pytest.mark.parametrize(
    ("held", "incoming"),
    [(["035 $a(OCoLC)22"], ["001 ocm00000011", "019 $a22"]), (["019 $a22"], ["035 $a(OCoLC)22"])],
)
def test_a_merged_oclc_number_matches_and_says_so(catalog, held, incoming):
    row = staged(catalog, marc(*held), marc(*incoming))
    assert row.outcome == "matched"
    assert "merged OCLC number" in row.explanation


def test_each_candidate_s_points_are_shown_and_add_up(catalog, staff_client):
    row = staged(catalog, [full(), full("300 $a306 p.")], full())
    better, worse = row.evidence.matches
    assert (better.record_id, worse.record_id) == (1, 2)
    for verdict in (better, worse):
        assert sum(each.points for each in (*verdict.points, *verdict.grades)) == verdict.score
    page = staff_client.get(row.get_absolute_url()).text
    assert "Close in extent" in page
    assert f"{worse.score:,}" in page


def test_a_score_between_the_thresholds_goes_to_a_person(catalog):
    catalog.add(book())
    lenient = rule(point("title", score=600), review_threshold=600)
    assert outcomes(stage(book(number=1), rule=lenient)) == ["borderline"]


def test_a_common_title_and_year_do_not_hide_the_right_record(catalog):
    others = [
        full(f"100 $aAuthor{n}, A.", f"300 $a{20 + n * 5} p.") for n in range(retrieval.FEW * 2)
    ]
    assert staged(catalog, [full(), *others], full("100 $aVain, Ida", "264 $c2019")).target_id == 1


def test_the_shipped_rule_comes_through_the_editor_unchanged(db):
    indexes, shipped = Index.objects.definitions(), Matcher.by_code("STANDARD").rule
    assert RuleForm(draft.from_rule(shipped, indexes), indexes).value() == shipped
