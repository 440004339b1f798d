import gzip

import pytest

from tests.builders import book
from tests.records.files import (
    BOOKS,
    FIRST,
    SECOND,
    THIRD,
    noted,
    problems,
    records,
    tarred,
    titled,
    written,
    zipped,
)


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_one_set_in_three_formats_is_read_once_whatever_the_names_and_order(pack):
    members = {
        "text/all.mrk": written(BOOKS, "mrk"),
        "export.xml": written(BOOKS[::-1], "marcxml"),
        "set.mrc": written(BOOKS),
    }
    found, notes = noted(pack(members))
    assert found == BOOKS
    assert notes == [
        f"{name} repeats records that are in set.mrc. They were read once, from there."
        for name in ("text/all.mrk", "export.xml")
    ]


def test_utf8_is_preferred_to_marc8():
    found, (note,) = noted(zipped({"a": titled(b"Caf\xe2e", b" "), "b": titled("Café".encode())}))
    assert found == [book(title="Café")]
    assert note.startswith("a repeats records that are in b")


def test_files_that_only_share_a_name_are_both_read():
    members = {"set.mrc": written([FIRST]), "set.mrk": written([SECOND, THIRD], "mrk")}
    assert noted(zipped(members)) == (BOOKS, [])


def test_the_fuller_copy_is_read():
    members = {"set.mrc": written(BOOKS[:2]), "set.mrk": written(BOOKS, "mrk")}
    assert records(zipped(members)) == BOOKS


def test_parts_in_one_format_are_found_in_the_whole_in_another():
    members = {"1": written([FIRST]), "2": written(BOOKS[1:]), "all": written(BOOKS, "json")}
    assert records(zipped(members)) == BOOKS


def test_a_record_that_differs_between_copies_is_read_from_both():
    changed = book("500 $aCorrected.", title="Tide tables", number="c3")
    members = {"a": written(BOOKS), "b": written([FIRST, SECOND, changed], "mrk")}
    found, (note,) = noted(zipped(members))
    assert found == [*BOOKS, changed]
    assert "b repeats 2 of the records in a" in note


def test_records_that_differ_only_in_another_script_are_both_read():
    war, peace = book(title="戦争"), book(title="平和")
    assert records(zipped({"a": written([war]), "b": written([peace], "mrk")})) == [war, peace]


def test_a_repeat_within_the_set_stays():
    twice = [FIRST, FIRST, SECOND]
    assert records(zipped({"a": written(twice), "b": written(twice, "mrk")})) == twice


@pytest.mark.parametrize(
    ("old", "new"), [("è".encode(), b"\xc3\xff"), (b"\x1eb2", b"\x1e\x1e\x1e\x1e")]
)
def test_a_damaged_copy_gives_way_to_a_sound_one(old, new):
    members = {"a": written(BOOKS).replace(old, new), "b": written(BOOKS, "mrk")}
    assert records(zipped(members)) == BOOKS


def test_a_copy_that_is_cut_short_is_still_a_problem():
    data = zipped({"a": written(BOOKS, "mrk"), "b": written(BOOKS)[:-20]})
    assert records(data) == [*BOOKS, None]
    assert problems(data)[0].message.startswith("Record 4, b, byte ")


def test_the_watson_twins_are_read_once(shared_data):
    files = {path.name: path.read_bytes() for path in (shared_data / "formats/watson").iterdir()}
    assert records(zipped(files)) == records(files["IndianArtGalleries_PDFs.mrc"])


def test_the_gpo_twins_are_read_once_in_utf8(shared_data):
    marc8, utf8 = (
        (shared_data / f"formats/gpo/law-library-{name}.mrc.gz").read_bytes()
        for name in ("marc8", "utf8")
    )
    assert records(zipped({"a": marc8, "b": gzip.decompress(utf8)})) == records(utf8)
