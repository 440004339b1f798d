import json

import pytest
from django.core.management import call_command

from catalog.search import pasted
from catalog.search.ccl import QueryError
from tests.builders import book, isbn


@pytest.fixture(autouse=True)
def books(catalog):
    catalog.add(
        book("035 $a(OCoLC)1399436585", title="Water rights (western states)"),
        book(
            "035 $a(DE-599)GBV12",
            title="Language: an introduction",
            author="Water, Ida",
            isbn=isbn(7),
        ),
    )


@pytest.mark.parametrize(
    ("text", "expected", "noted"),
    [
        ("(OCoLC)1399436585", [1], False),
        (" (OCoLC)on1399436585", [1], False),
        ("(DE-599)GBV12", [2], False),
        ("title:water", [1], False),
        ('au:water and ti,phr:"an introduction"', [2], False),
        ("Language: an introduction", [2], False),
        ("Water rights (western states)", [1], True),
        ('ti="water rights', [1], True),
        ("water rights and", [1], True),
        ("not", [], True),
        ("Title: Water rights", [1], True),
        ("kw,wrdl: western", [1], True),
        ("OCLC 1399436585", [1], True),
        (f"ISBN {isbn(7)[:3]}-{isbn(7)[3:]}", [2], True),
        ("Title: nothing of ours", [], False),
    ],
)
def test_what_people_paste_is_found(text, expected, noted):
    found = pasted.search(text)
    assert (found.results.ids(10), bool(found.note)) == (expected, noted)


@pytest.mark.parametrize("text", ["((", "a " * 101])
def test_no_words_or_too_many_are_still_refused(text):
    with pytest.raises(QueryError):
        pasted.search(text)


def test_the_page_the_api_and_the_command_all_say_when_they_search_for_words(staff_client, capsys):
    query = {"q": "rights (western"}
    page = staff_client.get("/catalog/catalogrecord/", query).text
    assert "its words were searched for" in page
    assert "1 record<" in page
    exported = staff_client.get("/catalog/catalogrecord/export/", query | {"to": "mrk"})
    assert b"Water rights" in b"".join(exported.streaming_content)
    answer = staff_client.get("/api/v1/search", query).json()
    assert (answer["total"], "At character" in answer["note"]) == (1, True)
    call_command("search", query["q"], "--json")
    printed = capsys.readouterr()
    assert (json.loads(printed.out)["total"], "its words" in printed.err) == (1, True)
