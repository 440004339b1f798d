from hypothesis import given
from hypothesis import strategies as st

from records.diff import align, mark
from records.record import Field, Flavour, Record
from tests.builders import field, marc


def body(*records):
    return align(*records)[1:]


def row(*lines):
    return tuple(line and field(line) for line in lines)


def changed(line, other):
    marked = mark(field(line), other and field(other))
    spans = [*marked.head, *(s for each in marked.subfields for s in (each.code, *each.value))]
    return [span.text for span in spans if span.changed]


def test_the_leader_comes_first_and_a_missing_record_has_empty_cells():
    record = marc("245 $aSalt")
    assert align(None, record) == [(None, Field("LDR", record.leader)), row(None, "245 $aSalt")]
    assert align(None, None) == []


def test_a_changed_repeat_meets_its_most_similar_counterpart():
    before = marc("650 $aSalt mines", "650 $aSalt mines$zPeru", "650 $aLlamas")
    after = marc("650 $aSalt mines$zPeru.", "650 $aRoad building")
    assert set(body(before, after)) == {
        row("650 $aSalt mines", None),
        row("650 $aSalt mines$zPeru", "650 $aSalt mines$zPeru."),
        row("650 $aLlamas", None),
        row(None, "650 $aRoad building"),
    }


def test_authority_links_neither_part_a_heading_nor_pair_two_others():
    link = "$0http://id.loc.gov/authorities/subjects/sh8512051"
    before = marc("650 $aSewage sludge", f"650 $aLlamas{link}1")
    after = marc(f"650 $aSewage sludge.{link}2", f"650 $aRoad building{link}3")
    assert [cells for cells in body(before, after) if all(cells)] == [
        row("650 $aSewage sludge", f"650 $aSewage sludge.{link}2")
    ]


def test_a_field_that_has_grown_is_known_by_its_first_subfield():
    old, new = "035 $a(OCoLC)37", "035 $a(OCoLC)37$z(OCoLC)1049526066$z(OCoLC)1263987910"
    assert row(old, new) in body(marc("035 $agp1", old), marc("035 $agp1", new))


def test_successor_tags_and_main_entries_are_paired_in_marc_21_only():
    old, new = ("100 $aVane", "260 $aLima", "440 $aWays"), ("110 $aBoard", "264 $aLima", "490 $aW")
    assert body(marc(*old), marc(*new)) == [row(*pair) for pair in zip(old, new, strict=True)]
    unimarc = [marc(line, flavour=Flavour.UNIMARC) for line in ("101 $afre", "102 $aFR")]
    assert len(body(*unimarc)) == 2


def test_unpaired_fields_fall_into_tag_order():
    rows = body(marc("001 a", "090 $ax", "245 $aT", "952 $ay"), marc("001 a", "020 $a1", "245 $aT"))
    assert [(old or new).tag for old, new in rows] == ["001", "020", "090", "245", "952"]


def test_similar_fields_stay_apart_when_the_result_keeps_both():
    ours, theirs = "856 $uhttp://a.example/1", "856 $uhttp://a.example/2"
    rows = body(marc(ours), marc(theirs), marc(ours, theirs))
    assert rows == [row(ours, None, ours), row(None, theirs, theirs)]


def test_two_thousand_changed_repeats_each_find_their_own():
    lines = [f"952 $aMAIN$p{number * 7919:09d}" for number in range(2000)]
    rows = body(marc(*lines), marc(*(f"{line}$zx" for line in reversed(lines))))
    assert [old.text + "\x1fzx" for old, _new in rows] == [new.text for _old, new in rows]


def test_pica_has_no_leader_row():
    title = Field.of("021A", "", [("a", "Salz")])
    record = Record.of([title], flavour=Flavour.PICA)
    assert align(record, record) == [(title, title)]


values = st.text("ab .", max_size=6)
tags = st.sampled_from(["001", "100", "110", "260", "264", "650"])
lines = st.builds("{} $a{}$b{}".format, tags, values, values)
records = st.lists(lines, max_size=8).map(lambda some: marc(*some))


@given(st.lists(records, min_size=2, max_size=3))
def test_every_field_appears_once_and_equal_fields_share_a_row(some):
    rows = body(*some)
    assert all(any(cells) for cells in rows)
    assert [cells[-1] for cells in rows if cells[-1]] == some[-1].fields
    for column, record in enumerate(some):
        assert sorted(cells[column] for cells in rows if cells[column]) == sorted(record.fields)
        for each in record.fields:
            shared = sum(cells[column] == each == cells[-1] for cells in rows)
            assert shared == min(record.fields.count(each), some[-1].fields.count(each))


@given(values, values)
def test_marks_keep_the_text_and_appear_exactly_when_it_differs(one, two):
    first, second = f"500 $a{one}", f"500 $a{two}"
    [subfield] = mark(field(first), field(second)).subfields
    assert "".join(span.text for span in subfield.value) == one
    assert bool(changed(first, second) or changed(second, first)) == (one != two)


def test_words_indicators_and_codes_are_marked():
    assert changed("245 14$aThe old salt roads", "245 10$aThe roads") == ["4", "old salt"]
    assert changed("020 $z123", "020 $a123") == ["z"]
    assert changed("245 10$aSalt roads", None) == ["10", "a", "Salt roads"]


def test_control_fields_are_marked_by_position():
    assert changed("008 200101s2019", "008 200101t2020") == ["s", "19"]
