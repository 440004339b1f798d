import pytest

from records.items.fields import ItemAction, barcodes, place_items, without_items
from records.record import Flavour
from tests.builders import marc


def place(base, incoming, action=ItemAction.ALWAYS_ADD, **options):
    options = {"matched": True, "taken": ()} | options
    return place_items(marc(*base), marc(*incoming), action, **options)


@pytest.mark.parametrize(
    ("action", "matched", "new"),
    [
        ("always_add", 1, 1),
        ("add_only_for_matches", 1, 0),
        ("add_only_for_new", 0, 1),
        ("replace", 1, 0),
        ("ignore", 0, 0),
    ],
)
def test_the_action_says_which_records_get_items(action, matched, new):
    added = [place([], ["952 $p1"], ItemAction(action), matched=m).added for m in (True, False)]
    assert added == [matched, new]


def test_each_duplicate_barcode_is_a_note_and_the_rest_go_on():
    incoming = ["952 $pB1$yDVD", "952 $pB2", "952 $pB3$95$q2030", "952 $pB3"]
    result = place(["952 $pB1", "999 $c1"], incoming, taken={"b2"})
    assert result.record == marc("952 $pB1", "952 $pB3", "999 $c1")
    assert [note[:6] for note in result.notes] == ["Item 1", "Item 2", "Item 4"]
    assert "B2: another catalogue record" in result.notes[1]


@pytest.mark.parametrize("action", [ItemAction.ALWAYS_ADD, ItemAction.REPLACE])
def test_the_same_items_are_not_added_twice(action):
    incoming = marc("952 $yBK", "952 $yBK", "952 $p1$97")
    first = place_items(marc(), incoming, action, matched=True, taken=())
    again = place_items(first.record, incoming, action, matched=True, taken=())
    assert first.added == 3
    assert again.record is first.record
    assert again.notes == ()


def test_replace_keeps_the_item_number_the_loan_and_an_omitted_barcode():
    base = ["952 $yBK$p1$97$q2030", "952 $yBK$p2$98"]
    result = place(base, ["952 $yCD$p1$98", "952 $yDVD$98", "952 $p3$97"], ItemAction.REPLACE)
    assert result.record == marc("952 $yCD$p1$97$q2030", "952 $yDVD$p2$98", "952 $p3")
    assert (result.added, result.replaced) == (1, 2)


def test_the_librarys_own_item_numbers_stay():
    assert place([], ["952 $p1$97"], own_numbers=True).record == marc("952 $p1$97")


def test_a_952_that_is_no_item_is_kept_whole_or_quoted():
    line = "952 $aCataloguer's note$qreviewed"
    assert place([], [line]).record == marc(line)
    assert "Cataloguer's note" in place([], [line], ItemAction.IGNORE).notes[0]


def test_995_is_an_item_in_unimarc_only():
    unimarc = marc("200 $aSel", "995 $fAB1", flavour=Flavour.UNIMARC)
    assert barcodes(unimarc) == ["ab1"]
    assert without_items(unimarc) == marc("200 $aSel", flavour=Flavour.UNIMARC)
    assert without_items(marc("952 $p1", "995 $fAB1")) == marc("995 $fAB1")
