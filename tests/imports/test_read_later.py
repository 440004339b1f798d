"""What a worker stores in English is read in the reader's language."""

import gzip
import json
import sqlite3
from contextlib import closing, contextmanager
from unittest.mock import patch

import pytest

from catalog.models import Index
from imports.models import OverlaySet, StagedRecord
from imports.reports import lines
from matching.engine import evidence
from matching.engine.evidence import Graded, Verdict
from matching.models import Matcher
from records import translation
from records.formats.lines import OPEN_END
from records.messages import dump, includes, load
from tests.builders import book, isbn
from tests.fixtures import as_file, rows, stage
from tests.released.observing import FOLDER


class Marking:
    def gettext(self, message):
        return f"«{message}»"

    def ngettext(self, singular, plural, number):
        return self.gettext(singular if number == 1 else plural)

    def pgettext(self, context, message):
        return self.gettext(message)


@contextmanager
def another_language():
    with patch.object(translation, "_active", [Marking()]):
        yield


def edition(extent, *lines):
    return book(f"300 ## $a {extent}", *lines, author="Vane, Ida", isbn=isbn(1), year=2001)


def test_evidence_names_its_labels_and_coded_values_in_the_readers_language(catalog):
    catalog.add(edition("200 pages ; $c 24 cm"))
    batch = stage(edition("1 online resource (200 pages)"), rule="STANDARD")
    with another_language():
        (row,) = rows(batch)
        sentence = str(row.evidence.sentence())
        report = json.loads(b"".join(lines.as_jsonl(batch)))
    assert sentence.startswith("«A record has the same ««ISBN», «title»")
    assert "ours has “«print»” and this one “«online»”" in sentence
    assert "«" not in json.dumps(report["related"], ensure_ascii=False)
    assert "ours has “print” and this one “online”" in row.explanation


def test_what_is_poorer_is_read_line_by_line(catalog):
    subjects = [f"650 #0 $a {each}" for each in ("Salt", "Roads", "Trade")]
    catalog.add(book(*subjects, "505 0# $a One -- Two", isbn=isbn(1)))
    batch = stage(book(isbn=isbn(1)))
    with another_language():
        assert [str(each) for each in rows(batch)[0].poorer.splitlines()] == [
            "«3 of 3 subject headings would go»",
            "«the contents note would go»",
        ]


def test_a_damaged_record_is_explained_in_the_readers_language(db):
    whole = as_file(book(), book(title="Tides")).getvalue()
    row = rows(stage(whole[:-20]))[1]
    assert row.problem.startswith("Record 2, byte ")
    with another_language():
        assert str(row.explanation).startswith("«Record 2, «byte ")
        assert str(row.explanation).endswith("«Ask the sender for a new copy of the record.»»»")


def test_a_records_own_words_are_not_translated():
    stored = evidence.dump(
        Verdict(1, "", 0, 0, grades=(Graded("title", "close", 0, False, "print", dump(OPEN_END)),))
    )
    (grade,) = Verdict.load(json.loads(stored)).grades
    with another_language():
        assert (str(grade.source), str(grade.target)) == ("print", dump(OPEN_END))


def test_a_warning_is_recognised_by_its_code_or_as_an_earlier_release_stored_it():
    with another_language():
        assert includes(load(dump(str(OPEN_END))), OPEN_END)
    assert includes("Another.\n" + OPEN_END, OPEN_END)
    assert not includes("Field 500: " + OPEN_END, OPEN_END)


def test_shipped_names_are_translated_until_they_are_edited(db):
    index = Index.objects.get(name="isbn-cancelled", record_type="biblio")
    rule, overlay_set = Matcher.objects.get(code="ISBN"), OverlaySet.objects.get(name="Only add")
    with another_language():
        assert [str(index), rule.shown_description, str(overlay_set)] == [
            "«cancelled ISBN»",
            "«A valid ISBN»",
            "«Only add»",
        ]
        index.label = rule.description = overlay_set.name = "online"
        assert {str(index), rule.shown_description, str(overlay_set)} == {"online"}


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.sqlite3.gz")), ids=lambda path: path.name)
def test_the_evidence_of_a_released_version_is_translated_too(path):
    with closing(sqlite3.connect(":memory:")) as connection:
        image = bytearray(gzip.decompress(path.read_bytes()))
        image[18:20] = b"\1\1"  # A database in memory cannot have a write-ahead log.
        connection.deserialize(image)
        stored = connection.execute("SELECT evidence_json FROM imports_stagedrecord").fetchall()
    found = [StagedRecord(evidence_json=text).evidence for (text,) in stored]
    verdicts = [verdict for each in found for verdict in each.candidates]
    assert verdicts
    with another_language():
        labels = [each.label for verdict in verdicts for each in verdict.points]
        assert all(str(label).startswith("«") for label in labels)


def test_a_comparison_that_was_stored_by_its_label_gets_its_code():
    old = {
        "label": "electronic or physical",
        "grade": "different",
        "points": -5,
        "source": "online",
    }
    grade = Graded.load(old)
    with another_language():
        assert (grade.element, str(grade.source)) == ("electronic", "«online»")
    assert Graded.load(old | {"label": "362$a"}).label == "362$a"
