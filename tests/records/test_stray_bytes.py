from io import BytesIO

import pytest

from records.reading import encoding_samples
from tests.records.files import records, results, titled
from tests.records.test_mutations import FILES, ORIGINALS


@pytest.mark.parametrize("byte", [b"\xff", b"\xc3", b"\xe9", b"\xe2", b"\x92"])
@pytest.mark.parametrize("format", ORIGINALS)
def test_one_bad_byte_is_marked_and_changes_nothing_else(format, byte):
    data = FILES[format].replace(b"Mis", b"Mi" + byte, 1)
    found = results(data)
    texts = [entry.record.text.replace("Mi\ufffd", "Mis") for entry in found]
    assert texts == [record.text for record in ORIGINALS[format]]
    (warning,) = [warning for entry in found for warning in entry.warnings]
    assert f"{byte.hex().upper()} is not valid UTF-8; “\ufffd” marks the place" in warning
    assert encoding_samples(BytesIO(data)) == []


@pytest.mark.parametrize("byte", [b"\xff", b"\xe9", b"\xe2"])
@pytest.mark.parametrize("format", ["marc", "marcxml", "json", "mrk"])
def test_the_rest_of_the_file_speaks_for_a_record_with_no_other_accent(format, byte):
    first, *_ = records(FILES[format].replace(b"Salt", b"S" + byte + b"lt"))
    assert first.first("245", "a") == "S\ufffdlt roads"


@pytest.mark.parametrize("encoding", [None, "utf-8"])
@pytest.mark.parametrize("coding", [b"a", b" "])
def test_utf8_with_a_stump_is_not_taken_for_marc8(coding, encoding):
    (record,) = records(titled("Café société ".encode() + b"\xc3", coding), encoding=encoding)
    assert record.first("245", "a") == "Café société \ufffd"


def test_a_marc8_record_in_a_utf8_file_stays_marc8():
    last = records(FILES["marc"] + titled(b"Caf\xe2e", b" "))[-1]
    assert last.first("245", "a") == "Café"
