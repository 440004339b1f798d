from imports.shipped_overlay_sets import KEEP_LOCAL_WORK
from records.merging.policies.duplicates import combine
from records.pica.levels import Levels
from records.record import Field, Flavour, Record
from tests.builders import book, isbn, marc


def merged(keeper, *others):
    return combine(keeper, others, KEEP_LOCAL_WORK)


def pica(*lines):
    fields = (Field(line[:4], line[4:].strip("/").replace("$", "\x1f")) for line in lines)
    return Record.of(fields, flavour=Flavour.PICA)


def test_local_work_moves_but_description_and_record_number_do_not():
    result = merged(
        book("590 $aGift", "942 $cBK", "999 $c1$d1"),
        book("500 $aIndex", "590 $aGift", "590 $aSigned", "942 $cREF", "999 $c2$d2"),
    )
    assert result.record == book("590 $aGift", "590 $aSigned", "942 $cBK", "999 $c1$d1")
    assert ["942 $cREF" in note for note in result.notes] == [True]


def test_items_keep_their_loans_and_no_barcode_is_doubled():
    result = merged(
        book("952 $pA$oX", "952 $yBK"),
        book("952 $pB$97$q2030-01-01", "952 $pA$oY$zTorn", "952 $yBK"),
    )
    items = ("952 $pA$oX$zTorn", "952 $yBK", "952 $pB$97$q2030-01-01", "952 $yBK")
    assert result.record == book(*items)
    assert ["$oY" in note for note in result.notes] == [True]


def test_numbers_become_cancelled_where_the_keeper_has_its_own():
    keeper = book("010 $a85000002", "022 $a0378-5955", "035 $a(OCoLC)11", isbn=isbn(1))
    other = book(
        *("003 ACME", "010 $a85000003", "019 $a33", f"020 $a{isbn(1)} (pbk.)", f"020 $a{isbn(2)}"),
        *("022 $a0028-0836", "035 $a(OCoLC)ocm00000022"),
        number="v7",
    )
    record = merged(keeper, other).record
    assert record.values("010", "z") == ["85000003"]
    assert record.values("020", "a") == [isbn(1), isbn(2)]
    assert record.values("022", "z") == ["0028-0836"]
    assert record.values("035", "a") == ["(OCoLC)11", "(ACME)v7"]
    assert record.values("035", "z") == ["(OCoLC)ocm00000022", "(OCoLC)33"]
    assert merged(book(), other).record.values("010", "a") == ["85000003"]


def test_a_local_note_brings_its_other_script():
    other = book("590 $6880-01$aDar", "880 $6590-01$aДар")
    assert merged(book(), other).record == other


def test_unimarc_has_its_own_places():
    def unimarc(*lines):
        return marc(*lines, flavour=Flavour.UNIMARC)

    record = merged(
        unimarc("001 1", "011 $a0378-5955", "200 $aSel"),
        unimarc("001 2", f"010 $a{isbn(1)}", "011 $a0028-0836", "090 $92", "995 $fB"),
    ).record
    assert record == unimarc(
        *("001 1", f"010 $a{isbn(1)}", "011 $a0378-5955$y0028-0836", "035 $a2"),
        *("200 $aSel", "995 $fB"),
    )


def test_pica_holdings_are_paired_by_iln_and_epn():
    record = merged(
        pica("003@$01", "021A$aSalz", "101@$a20", "203@/01$0e1"),
        pica(
            *("003@$02", f"004A$0{isbn(1)}", "021A$aSalt"),
            *("101@$a20", "203@/01$0e2", "203@/02$0e1", "101@$a30", "203@/01$0e3"),
        ),
    ).record
    held = {local.iln: [copy.epn for copy in local.copies] for local in Levels.of(record).locals}
    assert held == {"20": ["e1", "e2"], "30": ["e3"]}
    firsts = [record.first(tag, "0a") for tag in ("003@", "003D", "004A", "021A")]
    assert firsts == ["1", "2", isbn(1), "Salz"]


def test_each_records_holdings_stay_with_their_own_captions():
    volumes, numbers = ("853 $81$av.", "863 $81.1$a1-3"), ("853 $81$ano.", "863 $81.1$a7-9")
    result = merged(
        book(*volumes),
        book(*numbers, "854 $81$asuppl.", "866 $80$ano.7-9", "876 $81.1$pB1"),
        book(*numbers, "863 $81.2$a11"),
        book("853 $81$av.", "863 $81.1$a20-22"),
        book(*volumes),
    )
    assert result.record == book(
        *("853 $81$av.", "853 $82$ano.", "853 $83$av.", "854 $81$asuppl."),
        *("863 $81.1$a1-3", "863 $82.1$a7-9", "863 $82.2$a11", "863 $83.1$a20-22"),
        *("866 $80$ano.7-9", "876 $82.1$pB1"),
    )
