import pytest

from matching.contradictions import is_another_publication
from records.merging.policies.library_system import reconcile
from tests.builders import authority, book, isbn


def test_only_what_is_in_dispute_differs_between_the_two_results():
    base = book("250 $a1st ed.", "650 $aOwls", "952 $91$oA$zOld")
    ours = book("250 $aFirst ed.", "520 $aSummary", "650 $aOwls", "952 $91$oB$zOurs")
    theirs = book("250 $a1. ed.", "650 $aBarn owls", "952 $91$oA$zTheirs")
    result = reconcile(base, ours, theirs, None)
    both = ("520 $aSummary", "650 $aBarn owls")
    assert result.disputed == ("250", "952")
    assert result.record == book("250 $a1. ed.", *both, "952 $91$zTheirs$oB")
    assert result.ours == book("250 $aFirst ed.", *both, "952 $91$oB$zOurs")
    now = book("250 $a1. ed.", "650 $aBats")
    later = reconcile(result.record, result.ours, now, None)
    assert later.record == book("250 $aFirst ed.", "650 $aBats")


def test_tangled_scripts_keep_the_systems_description_whole():
    ours = book("246 $6880-01$aSol", "520 $aSummary", "880 $6246-01$aСоль")
    theirs = book("590 $6880-01$aDar", "880 $6590-01$aДар")
    result = reconcile(book(), ours, theirs, None)
    assert (result.record, result.disputed) == (theirs, ("880",))


def test_a_link_that_we_took_out_goes_and_one_that_the_system_made_stays():
    base, theirs = book("650 $aOwls.$0(A)1"), book("650 $aOwls.$0(A)1$94")
    assert reconcile(base, book("650 $aOwls"), theirs, None).record == book("650 $aOwls$94")


def described(title="Introduction to chemistry", edition=1, **more):
    return book(
        f"250 $aEdition {edition}", title=title, **{"author": "Vane, Ida", "year": 2020} | more
    )


@pytest.mark.parametrize(
    ("was", "now", "another"),
    [
        (described(), described(year=1999), False),
        (described(), described(edition=2, year=2023), False),
        (described(), described("Elements of the periodic table"), False),
        (described(isbn=isbn(1)), described("Salt", 2, author="Moss, Hal", isbn=isbn(1)), False),
        (described(), described("Introduction to sociology", author="Moss, Hal"), True),
        (described(isbn=isbn(1)), described(edition=2, year=2023, isbn=isbn(2)), True),
        (authority("100 $aVane, Ida"), authority("100 $aVane, Ida,$d1950-"), False),
        (authority("100 $aVane, Ida"), authority("100 $aMoss, Hal"), True),
    ],
)
def test_a_correction_lets_our_change_through_and_another_publication_does_not(was, now, another):
    ours = was.with_fields([*was.fields, *book("590 $aGift", title="").fields])
    result = reconcile(was, ours, now, None, is_another=is_another_publication)
    assert (bool(result.disputed), result.record == now) == (another, another)
