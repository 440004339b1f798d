import pytest
from django.core.management import CommandError, call_command

from tests.builders import book
from tests.records.files import BOOKS, FIRST, records, titled, written


@pytest.fixture
def target(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def convert(tmp_path, target):
    def run(data, *options):
        (tmp_path / "in").write_bytes(data)
        call_command("convert", str(tmp_path / "in"), "--output", str(target), *options)
        return records(target.read_bytes())

    return run


def test_standard_input_is_converted_to_standard_output(dovetail):
    result = dovetail("convert", "-", "--to", "mrk", input=written(BOOKS), text=False)
    assert (result.returncode, result.stdout, result.stderr) == (0, written(BOOKS, "mrk"), b"")


def test_a_damaged_record_is_reported_and_the_rest_are_converted(convert, capsys):
    assert convert(written(BOOKS)[:-20], "--to", "json") == BOOKS[:2]
    assert capsys.readouterr().err.startswith("Record 3, byte ")


def test_a_guessed_encoding_is_reported_and_can_be_overruled(convert, capsys):
    data = titled(b"P\xe9rez", coding=b" ")
    convert(data, "--to", "json")
    assert "choose the encoding with --encoding" in capsys.readouterr().err
    assert convert(data, "--to", "json", "--encoding", "latin1") == [book(title="Pérez")]


def test_a_character_that_xml_forbids_is_a_note_and_no_failure(convert, capsys):
    assert convert(written([book(title="Salt\x19 roads")]), "--to", "marcxml") == [book()]
    assert "U+0019 in 245" in capsys.readouterr().err


def test_a_record_that_does_not_fit_is_a_failure_after_the_rest_are_written(convert, target):
    with pytest.raises(CommandError, match="Record 1 was left out"):
        convert(written([book("500 $a" + "x" * 10_000), FIRST], "json"), "--to", "marc")
    assert records(target.read_bytes()) == [FIRST]


@pytest.mark.parametrize(
    ("data", "message"), [(b"%PDF-1.7", "is a PDF"), (written([FIRST])[:-20], "no record could")]
)
def test_with_nothing_to_convert_the_old_output_is_kept(convert, target, data, message):
    target.write_text("old")
    with pytest.raises(CommandError, match=message):
        convert(data, "--to", "marcxml")
    assert target.read_text() == "old"
