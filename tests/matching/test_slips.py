"""One slip, or a shared number with the same title, is for a person to decide."""

import pytest

from tests.fixtures import outcomes, stage
from tests.matching.test_standard_rule import FULL, ISBN, full, staged

LATIN = FULL["008"].replace("eng", "lat")
SERIES = "490 $aHarbour studies ;$v"
SLIPS = {
    "language code": (full(), full(LATIN)),
    "scale": (full("255 $a1:45 000", kind="em"), full("255 $a1:40 000", kind="em")),
    "series number": (full(f"{SERIES}41"), full(f"{SERIES}14")),
    "edition's wording": (full("250 $aSchool edition"), full("250 $aEdition for pupils")),
}


@pytest.mark.parametrize(("held", "incoming"), SLIPS.values(), ids=SLIPS)
def test_one_slip_among_much_agreement_goes_to_review(catalog, held, incoming):
    row = staged(catalog, held, incoming)
    assert (row.outcome, row.target_id) == ("review", 1)


def test_two_slips_mark_another_publication(catalog):
    assert staged(catalog, full(f"{SERIES}41"), full(LATIN, f"{SERIES}14")).outcome == "new"


def test_another_edition_number_is_no_slip(catalog):
    assert staged(catalog, full("250 $a2nd ed."), full("250 $a3rd ed.")).outcome == "new"


def test_a_shared_isbn_with_the_same_title_is_never_new(catalog):
    row = staged(catalog, full(ISBN, "250 $a2nd ed."), full(ISBN, "250 $a3rd ed."))
    assert (row.outcome, row.target_id) == ("review", 1)
    assert "its edition differs" in row.explanation


def test_that_holds_within_a_file_too(catalog):
    batch = stage(full(ISBN, "250 $a2nd ed."), full(ISBN, "250 $a3rd ed."), rule=None)
    assert outcomes(batch) == ["new", "near_repeat"]


def test_another_volume_under_its_set_s_isbn_is_new(catalog):
    one, other = (full(ISBN, f"245 $aSalt roads.$nVolume {n}") for n in (1, 2))
    assert staged(catalog, one, other).outcome == "new"


def test_the_doubts_behind_another_version_are_put_into_words(catalog):
    incoming = full("264 #1$aBoston :$bHarbour Press,$c2019.", "300 $axii, 306 pages ;$c24 cm")
    assert staged(catalog, full(), incoming).explanation.endswith(
        "may be another version: the pages are counted differently; another town is named."
    )


@pytest.mark.parametrize("title", ["High water", "SLT RDS", "Соляные дороги", "鹽路"])
def test_another_title_under_one_isbn_date_and_author_goes_to_review(catalog, title):
    row = staged(catalog, full(ISBN), full(ISBN, f"245 $a{title}"))
    assert (row.outcome, row.target_id) == ("review", 1)


def test_an_isbn_used_again_for_another_book_is_new(catalog):
    other = full(ISBN, "100 1#$aVane, Tom", "245 $aHigh water", "300 $a96 pages")
    assert staged(catalog, full(ISBN), other).outcome == "new"
