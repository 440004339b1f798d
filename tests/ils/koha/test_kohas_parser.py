"""What leaves Dovetail, as read by MARC::File::XML, which is the parser that Koha uses."""

import io
import json
import shutil
import subprocess

import pytest

from ils.koha import writing
from ils.models import Part
from records import reading
from records.items.fields import without_items
from records.record import Field, Flavour
from records.writing import write
from tests.builders import authority, marc
from tests.ils.koha.steps import held, livre, send, titled
from tests.ils.steps import load, results, take_in
from tests.services import unavailable

PARSE = r"""
use strict; use JSON::PP; use MARC::Batch; use MARC::File::XML (BinaryEncoding => 'utf8');
my ($way, $flavour) = @ARGV;
my @records;
if ($way eq 'bodies') {
    local $/ = "\0";
    @records = map { chomp; MARC::Record->new_from_xml($_, 'UTF-8', $flavour) } <STDIN>;
} else {
    MARC::File::XML->default_record_format($flavour);
    my $file = MARC::Batch->new($way, \*STDIN);
    while (my $record = $file->next) { push @records, $record }
}
print encode_json([map { [map { $_->is_control_field
    ? [$_->tag, $_->data]
    : [$_->tag, $_->indicator(1) . $_->indicator(2)
        . join '', map "\x1f$_->[0]$_->[1]", $_->subfields]
} $_->fields] } @records]);
"""
AWKWARD = ("500 $aÜber „Salz“ & <Eulen> 塩の道 𠮷", "952 $aCPL$oÉ 823$p3001$yBK")
CODED = "100 $a20200101d2020    u  y0frey50      ba"


@pytest.fixture(scope="module")
def parse():
    probe = ["perl", "-MMARC::File::XML", "-e1"]
    if (
        not shutil.which("perl")
        or subprocess.run(probe, capture_output=True, check=False).returncode
    ):
        unavailable("Koha's parser is needed: install libmarc-xml-perl")

    def fields(way, data, flavour="MARC21"):
        command = ["perl", "-e", PARSE, way, flavour]
        result = subprocess.run(command, input=data, capture_output=True, check=False)
        assert result.returncode == 0, result.stderr
        return [[Field(*each) for each in record] for record in json.loads(result.stdout)]

    return fields


def test_the_bodies_of_a_send_are_read_as_they_were_meant(koha, server, parse):
    koha.load(held(1))
    load(*koha.export())
    take_in(titled(1, *AWKWARD[:1]), titled(2, *AWKWARD))
    take_in(authority("100 1#$aDvořák, Antonín"), rule="AUTHORITY")
    meant = [without_items(record).fields for record in results()]
    send()
    bodies = [each.body for each in server.requests if each.body.startswith(b"<?xml")]
    assert sorted(parse("bodies", b"\0".join(bodies))) == sorted(meant)


def test_a_leader_that_claimed_marc_8_does_not_empty_a_subfield(parse):
    record = marc("245 10$aÜber", leader="00000nam  2200000   4500")
    assert parse("bodies", writing.body_of(record)) == [record.fields]


@pytest.mark.parametrize("coded", [CODED, "100 $a20200101d2020    u  y0frey0103    ba", None])
def test_a_unimarc_body_is_read_as_unicode_whatever_its_100_says(parse, coded):
    record = livre(1, "300 $aÉté à Łódź", *filter(None, [coded]))
    [fields] = parse("bodies", writing.body_of(record), "UNIMARC")
    assert [f for f in fields if f.tag != "100"] == [f for f in record.fields if f.tag != "100"]


def test_real_records_survive(parse, shared_data):
    with (shared_data / "samples/virginia-2000.mrc.gz").open("rb") as stream:
        records = [e.record for e in reading.read(stream) if isinstance(e, reading.Entry)][:300]
    found = parse("bodies", b"\0".join(map(writing.body_of, records)))
    assert found == [without_items(record).fields for record in records]


@pytest.mark.parametrize(("format", "way"), [("marcxml", "XML"), ("marc", "USMARC")])
@pytest.mark.parametrize("part", [Part.NEW, Part.CHANGED, Part.NEW_ITEMS])
def test_downloads_are_read_as_they_were_meant(db, parse, format, way, part):
    load(held(1))
    take_in(titled(1, *AWKWARD), titled(2, AWKWARD[0], "952 $aCPL$p3002$yBK"))
    records, file = results(part), io.BytesIO()
    assert write(records, format, file).count == 1
    assert parse(way, file.getvalue()) == [record.fields for record in records]


@pytest.mark.parametrize("coded", [CODED, "100 $a20200101d2020    u  y0frey0103    ba"])
def test_a_unimarc_download_is_read_as_unicode(db, parse, coded):
    take_in(livre(1, coded, "300 $aÉté à Łódź"))
    records, file = results(Part.NEW), io.BytesIO()
    write(records, "marcxml", file)
    [fields] = parse("XML", file.getvalue(), "UNIMARC")
    assert records[0].flavour is Flavour.UNIMARC
    assert Field.of("300", "  ", [("a", "Été à Łódź")]) in fields
