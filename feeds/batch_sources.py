"""The sources that this app gives to batches."""

from feeds.collections.source import CollectionFile
from imports.models.batch import SOURCES

SOURCES.register(CollectionFile.name, CollectionFile)
