import gzip

import pytest

from records import limits
from records.formats import source
from records.reading import Problem, UnreadableFile
from tests.records.files import BOOKS, FIRST, problems, records, results, written, zipped
from tests.records.test_mutations import FILES


@pytest.fixture
def one_megabyte(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MB)


def test_a_zip_past_the_unpacked_limit_is_refused_unread(one_megabyte):
    with pytest.raises(UnreadableFile, match="unpacks to more than 1 MB"):
        results(zipped({"a": written(BOOKS), "b": bytes(limits.MB)}))


def test_gzip_stops_at_the_unpacked_limit_and_keeps_the_records_before_it(one_megabyte):
    *whole, last = results(gzip.compress(written(BOOKS) + bytes(2 * limits.MB)))
    assert [entry.record for entry in whole] == BOOKS
    assert "unpacks to more than 1 MB" in last.message


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"x": data})])
def test_the_archives_within_a_file_share_its_limit(one_megabyte, pack):
    member = pack(written([FIRST]) + bytes(600_000))
    (problem,) = problems(zipped({"a": member, "b": member}))
    assert ", b" in problem.message
    assert "unpacks to more than 1 MB" in problem.message


@pytest.mark.parametrize(
    ("size", "limit"), [(1000, "256 MB"), (2 * limits.MB, "500 MB"), (limits.UPLOAD_BYTES, "20 GB")]
)
def test_the_unpacked_limit_is_in_proportion_to_the_file(size, limit):
    assert limit in limits.Allowance(size).size


def test_archives_nest_to_the_limit_and_no_further():
    data = written(BOOKS)
    for _ in range(limits.ARCHIVE_DEPTH):
        data = zipped({"in": data})
    assert records(data) == BOOKS
    with pytest.raises(UnreadableFile, match="nested more than 4 deep"):
        results(zipped({"in": data}))


def test_too_many_members_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 2)
    assert len(records(zipped(dict.fromkeys("ab", written([FIRST]))))) == 2
    with pytest.raises(UnreadableFile, match="more than 2 files"):
        results(zipped(dict.fromkeys("abc", written([FIRST]))))


@pytest.mark.parametrize("depth", [200, 300, 50_000])
@pytest.mark.parametrize("format", ["marcxml", "json"])
def test_deep_nesting_costs_only_its_record(format, depth):
    old, new = {
        "marcxml": (b"</leader>", b"</leader>" + b"<a>" * depth + b"</a>" * depth),
        "json": (b'"fields"', b'"a":' + b"[" * depth + b"]" * depth + b',"fields"'),
    }[format]
    first, *others = results(written(BOOKS, format).replace(old, new, 1))
    assert [entry.record for entry in others] == BOOKS[1:]
    if depth > limits.MARKUP_DEPTH:
        assert "nested too deeply; the limit is 256" in first.message
    else:
        assert first.record == FIRST


@pytest.mark.parametrize(
    "doctype",
    [
        '[<!ENTITY x "RESOLVED">]',
        '[<!ENTITY x SYSTEM "{folder}/text">]',
        'SYSTEM "{folder}/dtd"',
        '[<!ENTITY % outer SYSTEM "{folder}/dtd"> %outer;]',
    ],
)
@pytest.mark.parametrize(
    "record",
    [
        '<record><controlfield tag="001">{}</controlfield></record>',
        '<record><datafield tag="003@"><subfield code="0">{}</subfield></datafield></record>',
    ],
    ids=["MARC", "PICA"],
)
def test_xml_entities_and_dtds_are_never_resolved(tmp_path, doctype, record):
    (tmp_path / "text").write_text("RESOLVED")
    (tmp_path / "dtd").write_text('<!ENTITY x "RESOLVED">')
    prologue = f"<!DOCTYPE collection {doctype.format(folder=tmp_path.as_uri())}>"
    xml = f"{prologue}<collection>{record.format('&x;')}{record.format('12')}</collection>"
    first, second = results(xml.encode())
    assert isinstance(first, Problem)
    assert "RESOLVED" not in first.message
    assert second.record.control_number == "12"


@pytest.mark.parametrize(
    "format", [name for name in FILES if name.startswith(("pica", "marc", "json", "mrk", "aleph"))]
)
def test_an_oversize_record_is_one_problem_in_every_format(format, monkeypatch):
    monkeypatch.setattr(source, "MAX_RECORD_BYTES", limits.MB // 2)
    data, word = FILES[format], b"$$a" if format == "aleph" else b"Mis"
    whole = records(data)
    swollen = data.replace(word, word + b"x" * 2 * limits.MB, 1)
    (problem,) = problems(swollen)
    assert "larger than 0.5 MB, the size limit for one record" in problem.message
    whole[problem.position - 1] = None
    assert records(swollen) == whole


@pytest.mark.parametrize("format", ["marcxml", "pica-xml"])
def test_an_oversize_value_in_xml_names_its_limit(format):
    (problem,) = problems(FILES[format].replace(b"Mis", b"x" * limits.XML_TEXT_BYTES, 1))
    assert "more than 10,000,000 bytes, the limit" in problem.message
