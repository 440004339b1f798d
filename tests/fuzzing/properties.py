"""What must hold of any input. Each function says whether the input was read or refused."""

import sys
from contextlib import contextmanager
from io import BytesIO

from django.db import transaction

from catalog.indexing.deriving import listing
from catalog.search import pasted
from catalog.search.ccl import QueryError
from catalog.search.results import Results
from matching.rules import rule_files
from matching.rules.rule import RuleError
from records import reading, writing
from records.lists import reading as lists
from records.reading import Entry, Problem, UnreadableFile
from records.record import Record

# The first input also pays for imports and grammars.
CALLS, CALLS_A_BYTE = 3_000_000, 300
SIZE, SIZE_A_BYTE = 10_000, 100


class TooMuchWork(BaseException):
    """Not an Exception, so that no parser can take it for damage and carry on."""


@contextmanager
def calls_at_most(most):
    """Ends a hang at the same point on every machine, however busy."""
    left = most

    def count(_frame, event, _argument):
        nonlocal left
        left -= event in ("call", "c_call")
        if left < 0:
            raise TooMuchWork(f"more than {most:,} calls")

    before = sys.getprofile()
    sys.setprofile(count)
    try:
        yield
    finally:
        sys.setprofile(before)


def _in_proportion(data):
    return calls_at_most(CALLS + CALLS_A_BYTE * len(data))


def _assert_storable(*texts):
    """PostgreSQL takes no NUL, and neither database half a character."""
    for text in texts:
        assert b"\0" not in str(text).encode(), f"NUL in {text!r:.200}"


def _assert_named(problem):
    assert str(problem).strip()
    str(problem).encode()


def _assert_usable(record, indexes):
    assert Record.unpack(record.pack()) == record
    shown, filed = listing(record)
    [(entries, words)] = indexes.entries_and_words([record])
    _assert_storable(*shown, *filed, words, *(key for _index, key in entries))
    for name, writer in writing.FORMATS.items():
        if record.flavour in writer.flavours:
            stream = BytesIO()
            written = writing.write([record], name, stream)
            assert written.count + len(written.problems) == 1
            if written.count:
                stream.seek(0)
                again = list(reading.read(stream, format=name))
                assert [type(each) for each in again] == [Entry], f"as {name}: {again!r:.400}"


def _records(read, samples, data, indexes):
    with _in_proportion(data):
        assert all(sample.text for sample in samples(BytesIO(data)))
        try:
            results = read(BytesIO(data))
        except UnreadableFile as refusal:
            _assert_named(refusal)
            return False
        found = list(results)
    assert [each.position for each in found] == list(range(1, len(found) + 1))
    for each in found:
        if isinstance(each, Problem):
            assert each.message.startswith(f"Record {each.position}, ")
        _assert_storable(*([each.message] if isinstance(each, Problem) else each.warnings))
    records = [each.record for each in found if isinstance(each, Entry)]
    assert sum(len(each.text) for each in records) <= SIZE + SIZE_A_BYTE * len(data)
    for record in list(dict.fromkeys(records))[:10]:
        with _in_proportion(record.text):
            _assert_usable(record, indexes)
    return bool(records)


def record_file(data, indexes):
    return _records(reading.read, reading.encoding_samples, data, indexes)


def title_list(data, indexes):
    return _records(lists.read_list, lists.encoding_samples, data, indexes)


def query(data, _indexes):
    """As CCL and as a pasted text, and the database must take the SQL that either makes."""
    text, answered = data.decode(errors="replace"), False
    for search in (Results, lambda text: pasted.search(text).results):
        with _in_proportion(data):
            try:
                results = search(text)
            except QueryError as error:
                _assert_named(error)
                continue
            assert len(results.ids(5)) == min(results.total, 5)
            answered = True
    return answered


def rule_file(data, _indexes):
    with transaction.atomic(), _in_proportion(data):
        try:
            report = rule_files.import_file(BytesIO(data), "rules")
        except RuleError as error:
            _assert_named(error)
            return False
        stored = [result.matcher for result in report.results if result.matcher]
        for result in report.results:
            assert result.matcher or result.notes
        for matcher in stored:
            _assert_storable(matcher.code, matcher.description)
        again = rule_files.import_file(BytesIO(rule_files.export(stored).encode()), "exported")
        assert {result.fate for result in again.results} == {rule_files.Fate.UNCHANGED}
        transaction.set_rollback(True)
    return True
