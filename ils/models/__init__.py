"""The connection to the library system, and what has been sent to it."""

from ils.models.connection import Connection
from ils.models.downloads import Download, Part, SentVersion
from ils.models.oai_identifier import OaiIdentifier
from ils.models.sending import SendIntent, SendOutcome

__all__ = [
    "Connection",
    "Download",
    "OaiIdentifier",
    "Part",
    "SendIntent",
    "SendOutcome",
    "SentVersion",
]
