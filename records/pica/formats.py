"""The PICA+ serialisations that are read and written."""

from records.formats.interface import Format, Reader
from records.messages import Message
from records.pica import marked, picajson, picaxml, plain
from records.record import Flavour

_PICA = (Flavour.PICA,)
_TEXT = "text/plain; charset=utf-8"
_BYTES = "application/octet-stream"

READERS = {
    "pica-xml": Reader(
        Message("PICA XML or PPXML"), picaxml.recognises, picaxml.split, picaxml.parse
    ),
    "pica-json": Reader("PICA JSON", picajson.recognises, picajson.split, picajson.parse),
    "pica-normalized": Reader(
        "normalized PICA+", marked.is_normalized, marked.split_normalized, marked.parse
    ),
    "pica-binary": Reader("binary PICA+", marked.is_binary, marked.split_binary, marked.parse),
    "pica-import": Reader(
        Message("PICA import format"), marked.is_import, marked.split_import, marked.parse_import
    ),
    "pica-plain": Reader("PICA Plain", plain.recognises, plain.split, plain.parse),
}

WRITERS = {
    "pica-plain": Format("PICA Plain", "pp", _TEXT, plain.serialise, flavours=_PICA),
    "pica-normalized": Format(
        Message("Normalized PICA+"), "dat", _BYTES, marked.serialise_normalized, flavours=_PICA
    ),
    "pica-binary": Format(
        Message("Binary PICA+"), "bin", _BYTES, marked.serialise_binary, flavours=_PICA
    ),
    "pica-xml": Format(
        "PICA XML",
        "xml",
        "application/xml",
        picaxml.serialise,
        picaxml.OPENING,
        picaxml.CLOSING,
        flavours=_PICA,
    ),
    "pica-json": Format(
        "PICA JSON", "jsonl", "application/x-ndjson", picajson.serialise, flavours=_PICA
    ),
}
