import io

import pytest

from matching.evaluation.examples import EvaluationError, Pair
from matching.evaluation.labelled import from_files
from tests.builders import book
from tests.fixtures import as_file

HEAD = "catalog_control_number,batch_control_number,same\n"
HELD, INCOMING = book(number="007"), book(number="b1")


def pairs(data, **more):
    return from_files(io.BytesIO(data), as_file(HELD), as_file(INCOMING), **more)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        HEAD + "7,b1,TRUE\r\n\r\n,,\r\n",
        HEAD + "007,b1,1\n007,b1,1.00E+00\n",
        "id1,id2,label,basis\n007,b1,Same,one-number\n",
        "sep=;\n" + HEAD.replace(",", ";") + '="007";b1;1,0',
        "Same\tNote\tBatch control number\tCatalogue control number\ryes\té, è\t b1 \t'007",
    ],
)
def test_labels_are_read_however_they_were_saved(text, encoding):
    assert pairs(text.encode(encoding)) == [Pair(INCOMING, HELD, True)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("007,b1,1", "need a heading row"),
        (HEAD + "007,b1,maybe", "line 2: “same” must be"),
        (HEAD + ",b1,1", "line 2: a control number is missing"),
        (HEAD + "007,b2,1", "line 2: no readable record in the batch file"),
        (HEAD + "007,b1,1\n007,b1,0", "line 3: line 2 says the opposite"),
        (HEAD + "1,b1,1\n2,b1,0\n3,b1,0", "over the limit of 2"),
        ("PK\x03\x04", "Save the sheet as CSV"),
    ],
)
def test_bad_labels_are_refused_with_the_cause(text, message):
    with pytest.raises(EvaluationError, match=message):
        pairs(text.encode(), most=2)


def test_id1_is_the_catalogue_record_and_a_label_may_be_a_word():
    assert pairs(b"id2,id1,label\nb1,007,different\n") == [Pair(INCOMING, HELD, False)]


def test_without_a_file_the_catalogue_is_searched(catalog):
    catalog.add(HELD)
    labels = io.BytesIO(f"{HEAD}007,b1,0".encode())
    assert from_files(labels, None, as_file(INCOMING)) == [Pair(INCOMING, HELD, False)]
