import json
from datetime import date

import pytest
from django.core.exceptions import ValidationError

from imports.models import ModificationStep
from records.modification import patterns
from records.modification.template import Template, TemplateError
from records.text import from_text
from tests.builders import marc

TODAY = date(2025, 3, 4)


def row(action, source, target="", when="", **more):
    """`when` is, for example, "if 650$2 equals fast"."""
    more["tag"], _, more["subfield"] = source.partition("$")
    more["to_tag"], _, more["to_subfield"] = target.partition("$")
    if when:
        more["condition"], place, more["comparison"], *value = when.split()
        more["if_tag"], _, more["if_subfield"] = place.partition("$")
        more["if_value"] = " ".join(value)
    return ModificationStep(action=f"{action}_field", **more)


def run(record, *rows):
    template = Template("Vendor", tuple(each.as_step() for each in rows))
    assert Template.load(json.loads(json.dumps(template.dump()))) == template
    return template.apply(record, today=TODAY)


def lines(text):
    return marc(*filter(None, text.split("|")))


REPLACE = "copy_and_replace"
SUBJECTS = "650 $aA$2fast|650 $aB$0x"
CASES = [
    (row("add", "010$a", value="1"), "001 x|245 $aT", "001 x|010 $a1|245 $aT"),
    (row("add", "003", value="V"), "001 x", "001 x|003 V"),
    (row("add", "856$u", value="n", indicators="4#"), "856 $uo", "856 4#$un|856 $uo"),
    (row("add", "500$a", value="On __CURRENTDATE__"), "", "500 $aOn 2025-03-04"),
    (row("add", "500$a", value="a\x1eb\x1fc\x1de\u0301"), "", "500 $aa b c é"),
    (row("update", "500$a", value="N"), "500 $a1$a2|500 $b3", "500 $aN$a2|500 $b3$aN"),
    (row("update", "500$a", value="N", first_only=True), "500 $a1|500 $a2", "500 $aN|500 $a2"),
    (row("update", "500$a", value="N"), "", "500 $aN"),
    (row("update", "003", value="N"), "003 O", "003 N"),
    (row("update", "0XX$a", value="N"), "001 x|020 $a1", "001 x|020 $aN"),
    (row("update", "9XX$a", value="N"), "001 x", "001 x"),
    (row("delete", "9xx"), "245 $aT|901 $a1|999 $c2", "245 $aT"),
    (row("delete", "500$a"), "500 $a1$a2|500 $a3$b4", "500 $b4"),
    (row("copy", "650", "690"), "650 #0$aA|650 $aB", "650 #0$aA|650 $aB|690 #0$aA|690 $aB"),
    (row("copy", "001", "035$a", pattern="^", replacement="(V)"), "001 x", "001 x|035 $a(V)x"),
    (row("copy", "500$a", "590$b"), "500 $a1$a2", "500 $a1$a2|590 $b1|590 $b2"),
    (row("copy", "500$a", "590$b"), "500 $a1|590 $b2|590 $c3", "500 $a1|590 $b2$b1|590 $c3$b1"),
    (row("copy", "001", "035$a", to_new_field=True), "001 x|035 $ay", "001 x|035 $ax|035 $ay"),
    (row("move", "020$z", "020$a", to_new_field=True), "020 $a1$z2", "020 $a2|020 $a1"),
    (row(REPLACE, "500", "590"), "500 $a1|590 $a2|590 $a3", "500 $a1|590 $a1|590 $a3"),
    (row(REPLACE, "500$a", "590$b"), "500 $a1|590 $b2|590 $b3", "500 $a1|590 $b1|590 $b1"),
    (row(REPLACE, "500$a", "590$b"), "500 $a1$a2|590 $b3", "500 $a1$a2|590 $b1$b2"),
    (row(REPLACE, "003", "001"), "001 x|003 y", "001 y|003 y"),
    (row("move", "440", "490"), "440 #0$aS|490 $aT", "490 #0$aS|490 $aT"),
    (row("move", "035$a", "001"), "001 x|035 $ay", "001 y"),
    (row("move", "500$a", "590$b"), "590 $b3", "590 $b3"),
    (row("move", "020$a", "020$z"), "020 $a1$qp|020 $a2|020 $z3", "020 $z1$qp|020 $z2|020 $z3"),
    (row("move", "500$a", "500$a", pattern="1", replacement="2"), "500 $a1$b1", "500 $a2$b1"),
    (row("delete", "650", when="if 650$2 equals fast"), SUBJECTS, "650 $aB$0x"),
    (row("delete", "650", when="unless 650$2 equals fast"), SUBJECTS, "650 $aA$2fast"),
    (row("delete", "650", when="if 650$0 exists", first_only=True), SUBJECTS, "650 $aA$2fast"),
    (row("delete", "650", when="if 650$2 equals as", if_pattern=True), SUBJECTS, "650 $aB$0x"),
    (row("delete", "650", when="if 650$2 equals as"), SUBJECTS, SUBJECTS),
    (row("delete", "500", when="if 003 not_equals V"), "003 W|500 $a1", "003 W"),
    (row("delete", "500", when="if 003 not_equals V"), "003 V|500 $a1", "003 V|500 $a1"),
    (row("delete", "500", when="if LDR equals ^.{6}a", if_pattern=True), "500 $a1", ""),
    (row("update", "500$a", value="N", when="if 500 not_exists"), "", "500 $aN"),
    (row("update", "500$a", value="N", when="if 500 not_exists"), "500 $a1", "500 $a1"),
    (row("update", "500$a", pattern="1"), "500 $a1$b2|500 $a1", "500 $b2"),
]


@pytest.mark.parametrize(("step", "before", "after"), CASES, ids=[str(c[0]) for c in CASES])
def test_a_step_does_what_it_says(step, before, after):
    assert run(lines(before), step) == lines(after)


@pytest.mark.parametrize(
    ("pattern", "replacement", "modifiers", "result"),
    [
        ("(A)(b)", r"$2\1${1}0$&", "", "bAA0Ab ab"),
        ("a", "x", "i", "xb ab"),
        ("a", "x", "gi", "xb xb"),
        ("(?<n>A)(z)?", r"\$5$+{n}$2", "", "$5Ab ab"),
        ("A", "\\x1e\x1f", "", "\\x1e b ab"),
        ("(A)", "$1\u0301", "", "Áb ab"),
    ],
)
def test_replacements_are_written_as_in_perl(pattern, replacement, modifiers, result):
    step = row("update", "500$a", pattern=pattern, replacement=replacement, modifiers=modifiers)
    assert run(marc("500 $aAb ab"), step).values("500", "a") == [result]


def test_each_step_applies_to_its_own_kind_of_record():
    steps = row("move", "021A$a", "045D/01$a"), row("add", "500$a", value="N")
    assert run(from_text("003@ $01\n021A $aT"), *steps) == from_text("003@ $01\n045D/01 $aT")


def test_the_leader_can_be_edited_but_keeps_its_length():
    assert run(marc(), row("update", "LDR", pattern="nam", replacement="cam")).leader[5] == "c"
    with pytest.raises(TemplateError, match=r"step 1: .*24 plain characters"):
        run(marc(), row("update", "LDR", pattern="nam"))


def test_a_runaway_pattern_is_stopped_and_named(monkeypatch):
    monkeypatch.setattr(patterns, "SECONDS", 0.02)
    steps = row("delete", "9XX"), row("update", "500$a", pattern="(a|aa)+$")
    with pytest.raises(TemplateError, match=r"“Vendor”, step 2: .* took too long"):
        run(marc(f"500 $a{'a' * 80}!"), *steps)


@pytest.mark.parametrize(
    ("step", "box", "words"),
    [
        (row("add", "952$a", value="__BRANCHCODE__"), "value", "no branches"),
        (row("add", "9XX$a", value="x"), "tag", "stands for many"),
        (row("add", "500$a", value="x", indicators="\x1f1"), "indicators", "both indicators"),
        (row("update", "500", value="x"), "subfield", "which subfield"),
        (row("delete", "24"), "tag", "not a tag"),
        (row("delete", "001$a"), "subfield", "no subfields"),
        (row("delete", "LDR"), "tag", "choose Set a position"),
        (row("move", "500"), "to_tag", "Give a tag"),
        (row("move", "500$a", "590"), "to_subfield", "whole field"),
        (row("move", "500", "021A"), "to_tag", "PICA+"),
        (row("update", "500$a", pattern="("), "pattern", "not a regular expression"),
        (row("update", "500$a", pattern="(a{999}){999}"), "pattern", "too large"),
        (row("update", "500$a", pattern="a", replacement="$5"), "replacement", "no group for $5"),
        (row("update", "500$a", pattern="a", modifiers="e"), "modifiers", "Use i"),
        (row("delete", "500", when="if 003 equals"), "if_value", "Give the value"),
    ],
)
def test_a_mistake_is_named_at_its_input(step, box, words):
    with pytest.raises(ValidationError) as caught:
        step.clean()
    assert words in caught.value.message_dict[box][0]
