import ast
import copy
import json
import pickle
import re
from pathlib import Path

import orjson
import pytest
from hypothesis import given
from hypothesis import strategies as st

from records import messages, translation
from records.messages import Message, context_message, plural_message

GERMAN = {
    "Field %(tag)s: %(cause)s": "Feld %(tag)s: %(cause)s",
    "it is empty": "es ist leer",
    "%(count)s record": "%(count)s Datensatz",
    "%(count)s records": "%(count)s Datensätze",
    "%(first)s and %(last)s": "%(first)s und %(last)s",
    "Hello, %(name)s": "Hallo, %(nmae)s",
    ("carrier", "print"): "Druck",
    ("thousands separator", ","): ".",
}


class German:
    def gettext(self, message):
        return GERMAN.get(message, message)

    def ngettext(self, singular, plural, number):
        return self.gettext(singular if number == 1 else plural)

    def pgettext(self, context, message):
        return GERMAN.get((context, message), message)


@pytest.fixture(autouse=True)
def german(monkeypatch):
    monkeypatch.setattr(translation, "_active", [German()])


EMPTY = Message("it is empty")
NESTED = Message("Field %(tag)s: %(cause)s", tag="245", cause=EMPTY)
CASES = [
    (EMPTY, "it is empty", "es ist leer"),
    (NESTED, "Field 245: it is empty", "Feld 245: es ist leer"),
    (
        plural_message("%(count)s record", "%(count)s records", count=1),
        "1 record",
        "1 Datensatz",
    ),
    (
        plural_message("%(count)s record", "%(count)s records", count=1200),
        "1,200 records",
        "1.200 Datensätze",
    ),
    (context_message("carrier", "print"), "print", "Druck"),
    (messages.all_of(["a", EMPTY, "c"]), "a, it is empty and c", "a, es ist leer und c"),
    (messages.joined([EMPTY, "", "%s"]), "it is empty %s", "es ist leer %s"),
    (Message("Dropped in %(year)d", year=2031), "Dropped in 2031", "Dropped in 2031"),
    (Message("Hello, %(name)s", name="Ida"), "Hello, Ida", "Hello, Ida"),
]


@pytest.mark.parametrize(("message", "english", "german_text"), CASES)
def test_a_message_is_english_to_programs_and_translated_for_people(message, english, german_text):
    stored = messages.load(messages.dump(str(message)))
    for each in (message, stored, pickle.loads(pickle.dumps(message)), copy.deepcopy(message)):
        assert each == english == json.loads(json.dumps(each)) == orjson.loads(orjson.dumps(each))
        assert str(each) == f"{each}" == german_text


def test_an_exception_carries_its_message_into_another():
    outer = Message("Field %(tag)s: %(cause)s", tag="245", cause=ValueError(EMPTY))
    assert messages.dump(outer) == messages.dump(NESTED)


def test_lines_come_back_one_by_one():
    stored = messages.load(messages.dump(messages.lines([NESTED, "plain", EMPTY])))
    assert list(map(str, stored.splitlines())) == ["Feld 245: es ist leer", "plain", "es ist leer"]


@given(st.text() | st.sampled_from([messages.dump(NESTED), messages.dump(EMPTY), "it is empty"]))
def test_text_from_a_file_is_never_taken_for_a_message(text):
    assert str(messages.load(messages.dump(text))) == text
    quoted = Message("Field %(tag)s: %(cause)s", tag="245", cause=text)
    assert messages.load(messages.dump(quoted)) == f"Field 245: {text}"


def test_a_stored_message_that_was_cut_short_still_reads():
    assert "Field" in messages.load(messages.dump(NESTED)[:20])


def test_every_message_in_the_source_is_given_the_values_that_it_names():
    texts = {"Message": slice(0, 1), "plural_message": slice(0, 2), "context_message": slice(1, 2)}
    root = Path(messages.__file__).parents[1]
    packages = [each.parent for each in root.glob("*/__init__.py") if each.parent.name != "tests"]
    sources = {path: path.read_text() for each in packages for path in each.rglob("*.py")}
    calls = [
        (path, node)
        for path, source in sources.items()
        if "records.messages" in source
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in texts
    ]
    assert calls
    for path, call in calls:
        given = {each.arg for each in call.keywords}
        for text in call.args[texts[call.func.id]]:
            if isinstance(text, ast.Constant) and None not in given:
                assert set(re.findall(r"%\((\w+)\)", text.value)) <= given, (path, call.lineno)
