"""Koha's method as a baseline: Zebra over the same catalogue, one query per record per matchpoint.

The configuration is meant to be fair to Zebra. It uses the native MARC filter, not Koha's slower
XSLT one; indexes the fields that Dovetail does; has no shadow register; and is asked over one
connection to a Unix socket through YAZ's own client library.
"""

import ctypes
import ctypes.util
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import pymarc

HITS_READ = 10
TOO_LONG = 11

_INDEXES = {
    "Local-number": "001",
    "Date-of-publication:w:range(data,7,4)": "008",
    "LC-card-number": "010$a",
    "ISBN": "020$a",
    "ISSN": "022$a",
    "Identifier-standard": "035$a 024$a",
    "Local-classification": "050 082 086 090",
    "Author,Author:p": "100$a 110 111$a 700$a 710 711$a 245$c",
    "Title,Title:p": "245$a 245$b 245$n 245$p 130 240 246",
    "Title-series,Title-series:p": "490$a 830$a",
    "Publisher,Publisher:p": "260$b 264$b",
    "Place-publication": "260$a 264$a",
    "Note": "500 504 505 520 530 533",
    "Subject-heading": "600 610 611 630 650 651 655",
    "Any": "074 088 250 300 362 588 776 780 785",
}


def available() -> bool:
    return bool(shutil.which("zebraidx") and ctypes.util.find_library("yaz"))


def index(folder: Path, catalog: Path) -> float:
    """Build the register, and return how many seconds that took."""
    (folder / "register").mkdir(parents=True)
    melms = [
        f"melm {field} {names}" for names, fields in _INDEXES.items() for field in fields.split()
    ]
    header = ["name bench", "attset bib1.att", "esetname F @", "marc usmarc.mar", "xpath disable"]
    (folder / "bench.abs").write_text("\n".join([*header, "all any", *melms, ""]))
    modules = next(Path("/usr/lib").glob("*/idzebra-2.0/modules"))
    (folder / "zebra.cfg").write_text(
        f"profilePath: .:/usr/share/idzebra-2.0/tab\nmodulePath: {modules}\nattset: bib1.att\n"
        "recordType: grs.marcxml.bench\nencoding: UTF-8\nregister: register:40G\nmemMax: 256\n"
        "storeData: 1\nstoreKeys: 1\n"
    )
    start = time.perf_counter()
    subprocess.run(["zebraidx", "update", catalog], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def match(folder: Path, batch: Path, every: int) -> tuple[float, float]:
    """Seconds for the whole batch, from every nth record, and the share of those that had a hit."""
    pieces = batch.read_bytes().split(b"\x1d")[:-1]
    sample = b"".join(piece + b"\x1d" for piece in islice(pieces, 0, None, every))
    with _server(folder) as client:
        start, found = time.perf_counter(), []
        for record in pymarc.MARCReader(sample):
            hits = 0
            for attribute, tag in ((7, "020"), (1007, "035"), (4, "245")):
                keys = [key for field in record.get_fields(tag) for key in field.get_subfields("a")]
                if keys:
                    hits += sum(1 for _ in map(_parse, client.search(attribute, keys)))
            found.append(hits > 0)
        return (time.perf_counter() - start) * len(pieces) / len(found), sum(found) / len(found)


def _parse(raw: bytes) -> pymarc.Record:
    return pymarc.Record(raw, force_utf8=True, utf8_handling="replace")


@contextmanager
def _server(folder: Path) -> Iterator[_Client]:
    socket = folder / "socket"
    server = subprocess.Popen(
        ["zebrasrv", "-v", "none", "-S", f"unix:{socket}"], cwd=folder, stderr=subprocess.DEVNULL
    )
    try:
        for _ in range(100):
            if socket.exists():
                break
            time.sleep(0.05)
        yield _Client(f"unix:{socket}")
    finally:
        server.kill()
        server.wait()


class _Client:
    def __init__(self, address: str) -> None:
        self._yaz = yaz = ctypes.CDLL(ctypes.util.find_library("yaz"))
        for name in ("connection_new", "connection_search_pqf", "resultset_record", "record_get"):
            getattr(yaz, f"ZOOM_{name}").restype = ctypes.c_void_p
        self._connection = ctypes.c_void_p(yaz.ZOOM_connection_new(address.encode(), 0))
        # The first ten records come back with the search itself, in one round trip.
        for option, value in (("preferredRecordSyntax", "usmarc"), ("count", str(HITS_READ))):
            yaz.ZOOM_connection_option_set(self._connection, option.encode(), value.encode())

    def search(self, attribute: int, keys: list[str]) -> list[bytes]:
        yaz = self._yaz
        terms = ['"{}"'.format(key.replace('"', " ").replace("\\", " ")) for key in keys]
        query = f"@attr 1={attribute} @attr 4=1 {'@or ' * (len(terms) - 1)}{' '.join(terms)}"
        hits = ctypes.c_void_p(yaz.ZOOM_connection_search_pqf(self._connection, query.encode()))
        # Zebra refuses a very long title, which Koha counts as no hits.
        if (code := yaz.ZOOM_connection_errcode(self._connection)) not in (0, TOO_LONG):
            raise SystemExit(f"Zebra refused {query!r} with code {code}")
        records = []
        for n in range(min(HITS_READ, yaz.ZOOM_resultset_size(hits))):
            record, size = (
                ctypes.c_void_p(yaz.ZOOM_resultset_record(hits, ctypes.c_size_t(n))),
                ctypes.c_int(),
            )
            records.append(
                ctypes.string_at(
                    yaz.ZOOM_record_get(record, b"raw", ctypes.byref(size)), size.value
                )
            )
        yaz.ZOOM_resultset_destroy(hits)
        return records
