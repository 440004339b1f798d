"""The kinds of connection. Imported only when one is used."""

from ils.connection.sources import SOURCES
from ils.oai.source import OaiSource

SOURCES.register("oai", OaiSource)
