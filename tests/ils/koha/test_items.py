import pytest

from ils.koha import items
from records import reading
from records.record import Field, Flavour
from tests.builders import field
from tests.ils.koha.standin import items as table

MARC21, UNIMARC = Flavour.MARC21, Flavour.UNIMARC
FULL = field(
    "952 $00$11$2ddc$3Two discs$40$51$6823_VAN$7-1$8FIC$917$aCPL$bFPL$cGEN$d2020-01-02$eAcme$fq"
    "$g12.50$hv. 2$iINV1$l3$m1$n2$o823 VAN$p3001$q2026-01-05$r2025-12-22 10:11:12$s2025-12-22"
    "$tc. 1$uhttps://example.org/$v20.00$w2020-01-02$xGift$yBK$zSigned$kLocal$jStack"
)


def test_every_column_and_extended_subfield_comes_out_as_koha_exports_it():
    assert items.as_field(table.row_of(FULL, MARC21), MARC21) == FULL


def test_the_items_of_kohas_sample_export_come_out_the_same(shared_data):
    with (shared_data / "samples/koha-biblios-with-items.xml.gz").open("rb") as stream:
        texts = [text for entry in reading.read(stream) for text in entry.record.texts("952")]
    exported = [Field("952", text) for text in texts]
    assert len(exported) == 961
    assert [items.as_field(table.row_of(each, MARC21), MARC21) for each in exported] == exported


def test_a_known_item_keeps_its_order_and_spelling():
    known = field("952 $yBK$aCPL$g12.5$r2025-12-22$zOne$zTwo$917")
    row = table.row_of(field("952 $917$aCPL$g12.50$r2025-12-22$yBK$zOne | Two"), MARC21)
    assert items.as_field(row, MARC21, known) == known


def test_a_known_item_takes_what_changed_and_keeps_what_the_api_does_not_show():
    known = field("995 $52020-01-02$917$bCPL$kOLD$uNote$vLocal")
    row = table.row_of(field("995 $52020-01-02$917$bCPL$f3001$kNEW"), UNIMARC)
    expected = field("995 $52020-01-02$917$bCPL$f3001$kNEW$vLocal")
    assert items.as_field(row, UNIMARC, known) == expected


def test_a_new_item_is_sent_without_kohas_own_columns():
    item = field("952 $917$aCPL$7-1$d20200102$l4$q2026-01-01$zOne$zTwo$kLocal$o ")
    assert items.as_row(item) == {
        "home_library_id": "CPL",
        "not_for_loan_status": -1,
        "acquisition_date": "2020-01-02",
        "public_notes": "One | Two",
    }


@pytest.mark.parametrize(
    ("text", "price"),
    [("12", 12), ("{dollar}12.95", 12.95), ("12,50 €", 12.5), ("£1,200.00", 1200), ("1,200", 1200)],
)
def test_prices_are_read_as_vendors_write_them(text, price):
    assert items.as_row(field(f"952 $g{text}")) == {"purchase_price": price}


@pytest.mark.parametrize("part", ["$gfree", "$gNaN", "$7ordered", "$d31/03/2026"])
def test_a_value_that_its_column_cannot_hold_is_named(part):
    with pytest.raises(items.UnfitItem, match=rf"952 \${part[1]} is “{part[2:]}”"):
        items.as_row(field(f"952 $aCPL{part}"))


def test_an_update_names_only_what_changed_and_never_resets_a_status_by_omission():
    old = field("952 $11$917$aCPL$d2020-01-02$g12.50$oOLD$q2026-01-01$yBK$zNote")
    new = field("952 $aCPL$g12.5$oNEW$917")
    assert items.changes(old, new) == {"callnumber": "NEW", "public_notes": None}
