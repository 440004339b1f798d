"""A stand-in for Koha's REST API, with the habits that trip up a client.

It shares only the record type with Dovetail: its XML and its item mapping are its own.
Run it by hand with `python -m tests.ils.koha.standin FILE PORT`.
"""

from tests.ils.koha.standin.database import Koha
from tests.ils.koha.standin.server import LOST_REPLY, LOST_REQUEST, Server, serving

__all__ = ["LOST_REPLY", "LOST_REQUEST", "Koha", "Server", "serving"]
