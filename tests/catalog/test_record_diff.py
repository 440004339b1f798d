from django.template import Context, Template

from catalog.templatetags.record_diff import diff_cell
from records.record import Field, Flavour, Record
from tests.builders import field, marc


def cell(line, other=None):
    return diff_cell(marc(line), field(line), other and field(other), "ins")


def test_the_table_says_in_words_what_happened_to_each_field():
    before = marc("245 $aSalt roads", "500 $aGone")
    after = marc("245 $aSalt ways", "650 $aNew")
    template = Template("{% load record_diff %}{% record_diff before after %}")
    html = template.render(Context({"before": before, "after": after}))
    for part in ("<del>roads</del>", "<ins>ways</ins>", ">Added<", ">Removed<", ">Changed<"):
        assert part in html
    assert "Hide 1 unchanged field" in html


def test_record_text_is_escaped_and_only_web_addresses_are_links():
    assert "<i>" not in cell("500 $a<i>x") + cell("500 $a<i>x", "500 $a<i>x") + cell("001 <i>")
    assert "href" not in cell("856 $ujavascript:alert(1)")
    assert 'href="https://a.example/&quot;x"' in cell('856 $uhttps://a.example/"x')


def test_a_changed_tag_is_marked_and_a_missing_field_is_an_empty_cell():
    assert "<ins>264</ins>" in cell("264 $aLima", "260 $aLima")
    assert diff_cell(marc(), None, field("500 $ax"), "del") == ""


def test_a_pica_occurrence_stands_in_place_of_indicators():
    one, two = (Field.of("028C", head, [("a", "Vane")]) for head in ("01", "02"))
    assert "<del>/01</del>" in diff_cell(Record.of([one], flavour=Flavour.PICA), one, two, "del")


def test_two_records_that_are_only_compared_lose_and_gain_nothing():
    one, other = marc("245 $aSalt roads", "500 $aOnly here"), marc("245 $aSalt ways")
    template = Template("{% load record_diff %}{% record_diff one other peers=True %}")
    html = template.render(Context({"one": one, "other": other}))
    assert "<mark>roads</mark>" in html
    assert "1 different, 1 only on the left, 0 only on the right" in html
    assert not any(part in html for part in ("<del>", "<ins>", "Removed", "Added"))


def test_a_coded_field_names_the_positions_that_differ():
    html = cell("008 200101s1999    xxu", "008 200101s2001    xxu")
    assert "Date 1</dt><dd><code>1999</code>" in html
    assert "Place of publication" not in html


def test_right_to_left_subfields_are_kept_apart_and_escaped():
    html = cell("880 $6245-01$aحديث <i>$c1925", "880 $6245-01$aحديث <i>$c1925")
    assert 'dir="rtl"' in html
    assert "<bdi>حديث &lt;i&gt;</bdi>" in html
