"""The kinds of connection. Imported only when one is used."""

from ils.connection.sources import SOURCES
from ils.koha.source import KohaSource
from ils.oai.source import OaiSource

SOURCES.register("koha", KohaSource)
SOURCES.register("oai", OaiSource)
