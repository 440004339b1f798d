import pytest

from matching.contradictions import is_another_publication
from records.merging.policies.library_system import reconcile
from tests.builders import authority, book, isbn
from tests.merging.holdings import copy, library, title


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


def test_pairs_that_both_sides_gave_one_number_are_kept_apart():
    ours = book("246 $6880-01$aSol", "520 $aSummary", "880 $6246-01$aСоль")
    theirs = book("590 $6880-01$aDar", "880 $6590-01$aДар")
    result = reconcile(book(), ours, theirs, None)
    links = [each.values("6") for each in result.record.fields if each.values("6")]
    assert (links, result.disputed) == ([["880-02"], ["880-01"], ["590-01"], ["246-02"]], ())


def test_a_field_and_its_880_are_disputed_together_and_nothing_else_is():
    def note(romanised, original, *others):
        return book(f"500 $6880-01$a{romanised}", f"880 $6500-01$a{original}", *others)

    base, gift = note("Dar avtora", "Дар автора"), "590 $aGift"
    ours, theirs = note("Dar avtora", "Дар авторов", gift), note("Dar avtora.", "Дар автора")
    result = reconcile(base, ours, theirs, None)
    assert result.disputed == ("500", "880")
    assert (result.record, result.ours) == (note("Dar avtora.", "Дар автора", gift), ours)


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


NOTE = "237A $aWater damage"
TEN, TWENTY, THIRTY = (library(iln, copy(f"e{iln}", "A")) for iln in (10, 20, 30))
NOTED = library(20, copy("e20", "A", NOTE))


def ten(*copies):
    return [library(10, *copies)]


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "both"),
    [
        pytest.param(
            [TWENTY, THIRTY],
            [TWENTY, library(30, copy("e30", "Mine"))],
            [TEN, TWENTY, THIRTY],
            [TEN, TWENTY, library(30, copy("e30", "Mine"))],
            id="they add a library",
        ),
        pytest.param(
            [TEN, TWENTY], [TWENTY], [TEN, NOTED, THIRTY], [NOTED, THIRTY], id="we remove a library"
        ),
        pytest.param(
            ten(copy("e1", "A"), copy("e2", "A", number=2)),
            ten(copy("e1", "A"), copy("e2", "A", NOTE, number=2)),
            ten(copy("e2", "B")),
            ten(copy("e2", "B", NOTE)),
            id="they renumber a copy",
        ),
        pytest.param(
            ten(),
            ten(copy("mine", "Mine")),
            ten(copy("sys", "Theirs")),
            ten(copy("sys", "Theirs"), copy("mine", "Mine", number=2)),
            id="both add a copy under one number",
        ),
        pytest.param(
            ten(copy("", "A")),
            ten(copy("", "B")),
            ten(copy("e1", "A")),
            ten(copy("e1", "B")),
            id="they give a copy its EPN",
        ),
        pytest.param(None, [TEN, TWENTY], [TWENTY], [TWENTY, TEN], id="no common past"),
    ],
)
def test_a_change_to_pica_holdings_follows_its_iln_and_epn(base, ours, theirs, both):
    result = reconcile(base and title(*base), title(*ours), title(*theirs), None)
    assert (result.record, result.disputed) == (title(*both), ())


@pytest.mark.parametrize(
    ("base", "changed", "removed"),
    [
        ([TEN, TWENTY], [TEN, NOTED], [TEN]),
        (ten(copy("e1", "A")), ten(copy("e1", "A", NOTE)), ten()),
        (ten(copy("", "A")), ten(copy("", "A", NOTE)), ten()),
    ],
)
def test_holdings_that_one_side_removed_and_the_other_changed_are_disputed(base, changed, removed):
    for ours, theirs in ((changed, removed), (removed, changed)):
        result = reconcile(title(*base), title(*ours), title(*theirs), None)
        assert result.disputed == ("237A",)
        assert (result.record, result.ours) == (title(*theirs), title(*ours))


@pytest.mark.parametrize(("old", "new"), [("e1", "e2"), ("", "e2"), ("", "")])
def test_our_note_does_not_pass_to_the_copy_that_took_its_number(old, new):
    theirs = title(ten(copy(new, "B")))
    result = reconcile(title(ten(copy(old, "A"))), title(ten(copy(old, "A", NOTE))), theirs, None)
    assert (result.record, result.disputed) == (theirs, ("237A",))
