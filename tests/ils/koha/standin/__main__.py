"""Serve a file of records as Koha would, on loopback, until interrupted.

GET /standin/export gives all that it holds, with items, as MARCXML.
GET /standin/fault?effect=lost-reply&on=POST+/biblios&skip=0&times=1 arranges a fault. The other
effects are lost-request, expired, and a status such as 429 or 503.
"""

import argparse
import sys
from contextlib import suppress
from pathlib import Path

from records import reading
from records.record import Flavour
from tests.ils.koha.standin import Koha, Server

parser = argparse.ArgumentParser(
    prog="python -m tests.ils.koha.standin",
    description=__doc__,
    formatter_class=argparse.RawDescriptionHelpFormatter,
)
parser.add_argument("files", metavar="FILE", nargs="+", type=Path)
parser.add_argument("port", metavar="PORT", type=int)
parser.add_argument("--old", action="store_true", help="behave as release 23.05")
parser.add_argument("--no-oauth", action="store_true", help="RESTOAuth2ClientCredentials is off")
parser.add_argument("--without", metavar="PERMISSION", action="append", default=[])
parser.add_argument("--protect", metavar="TAG", action="append", default=[], help="overlay rule")
parser.add_argument("--lock", metavar="NUMBER", action="append", default=[], type=int)
parser.add_argument("--damage", metavar="NUMBER", action="append", default=[], type=int)
parser.add_argument("--auto-link", action="store_true")
parser.add_argument("--auto-barcode", action="store_true")
options = parser.parse_args()

records = []
for path in options.files:
    with path.open("rb") as stream:
        records += [each.record for each in reading.read(stream) if isinstance(each, reading.Entry)]
koha = Koha(
    records[0].flavour if records else Flavour.MARC21,
    old=options.old,
    oauth=not options.no_oauth,
    protected=tuple(options.protect),
    auto_link=options.auto_link,
    auto_barcode=options.auto_barcode,
)
koha.permissions -= set(options.without)
koha.load(*records)
for number, row in koha.biblios.items():
    row.locked, row.broken = number in options.lock, number in options.damage

with Server(koha, options.port, verbose=True) as server, suppress(KeyboardInterrupt):
    sys.stderr.write(
        f"Holding {len(records):,} records. Connect with:\n  DOVETAIL_CONNECT_SECRET={koha.secret} "
        f"dovetail connect koha {server.url} --client-id {koha.client_id}\n"
    )
    server.serve_forever()
