"""The sources that this app gives to batches."""

from ils.sources.conflicts import Conflicts
from ils.sources.exports import Load, Refresh
from ils.sources.own_records import NumberedFile, SystemFile
from imports.models.batch import SOURCES

for source in (Load, Refresh, NumberedFile, SystemFile, Conflicts):
    SOURCES.register(source.name, source)
