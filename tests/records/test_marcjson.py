import json

import pytest

from tests.records.files import BOOKS, FIRST, THIRD, problems, records, results, written

LINES = written(BOOKS, "json").decode().splitlines()
VALUES = [json.loads(line) for line in LINES]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(VALUES),
        json.dumps(VALUES, indent=2),
        json.dumps(VALUES, indent=0, sort_keys=True),
        "".join(json.dumps(value, indent=2) for value in VALUES),
        "\n".join(json.dumps({"_id": {"n": 1}, **value}) for value in VALUES),
    ],
    ids=["array", "indented", "sorted", "objects", "other members"],
)
def test_every_layout_gives_the_same_records(text):
    assert records(text.encode()) == BOOKS


def test_one_object_is_one_record():
    assert records(json.dumps(VALUES[0], indent=4).encode()) == [FIRST]


@pytest.mark.parametrize("layout", ["[{},{},{}]", "{}\n{}\n{}\n"])
@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (LINES[1][:-20], "not valid JSON"),
        (LINES[1].replace("Misère", '"'), "not valid JSON"),
        (LINES[1].replace("Misère", "\\ud800"), "half of a Unicode character"),
        (LINES[1].replace('"b2"', "null"), "field 001 is not a JSON object"),
        (LINES[1].replace('"ind1"', '"subfields":[],"ind1"'), "repeats a JSON key"),
        ('{"title": "Salt roads"}', 'no list of "fields"'),
        ('{"fields":' + "[" * 5000, "nested too deeply"),
        ("null", "not a JSON object"),
    ],
    ids=range(8),
)
def test_a_broken_record_is_a_problem_with_its_cause(layout, broken, cause):
    data = layout.format(LINES[0], broken, LINES[2]).encode()
    assert records(data) == [FIRST, None, THIRD]
    assert cause in problems(data)[0].message


def test_an_array_that_stops_between_records_is_reported():
    assert records(json.dumps(VALUES)[:-1].encode()) == [*BOOKS, None]


def test_a_code_repeated_in_one_object_keeps_both_values():
    data = LINES[0].replace('"a":"Salt roads"', '"a":"Salt","a":"roads"').encode()
    assert records(data)[0].values("245", "a") == ["Salt", "roads"]


@pytest.mark.parametrize("separator", ["\\u001d", "\\u001e", "\\u001f"])
def test_a_marc_separator_in_a_value_cannot_split_the_field(separator):
    (entry,) = results(LINES[0].replace("Salt roads", f"Salt{separator}roads").encode())
    assert entry.record == FIRST
    assert entry.warnings == ("Field 245: a stray MARC separator was replaced by a space.",)
