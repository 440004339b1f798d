"""The sources that this app gives to batches."""

from imports.models.batch import SOURCES
from imports.sources.duplicates import DuplicateSearch
from imports.sources.files import VendorFile

for source in (VendorFile, DuplicateSearch):
    SOURCES.register(source.name, source)
