"""For each source, a batch that would give two held records a note, or else merge them."""

from imports.duplicates import searching
from imports.models import Batch
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import finish, stage
from tests.ils.steps import load, refresh, start_refresh, take_in

NOTE = "520 $aWanted."


def titles(*lines, numbered=False):
    return [
        book(
            *lines, *[f"999 $c{n}$d{n}"] * numbered, isbn=isbn(n), title=f"Salt {n}", number=f"v{n}"
        )
        for n in (1, 2)
    ]


def _staged(numbered=False, **settings):
    load(*titles(numbered=True))
    yield
    yield stage(*titles(NOTE, numbered=numbered), **settings)


def _collection():
    load(*titles(numbered=True))
    take_in(*titles(), collection="Salt")
    yield
    yield stage(*titles(NOTE), collection="Salt")


def _conflicts():
    load(*titles("520 $aOld.", numbered=True))
    take_in(*titles(NOTE))
    refresh(*titles("520 $aTheirs.", numbered=True))
    yield
    yield Batch.objects.get(source_name="conflicts")


def _load():
    yield
    yield load(*titles(NOTE, numbered=True))


def _refresh():
    load(*titles(numbered=True))
    yield
    yield start_refresh(*titles(NOTE, numbered=True)).batch


def _duplicates():
    load(*titles(), *titles(NOTE))
    yield
    yield finish(searching.start(Matcher.by_code("ISBN"))).batch


SCENES = {
    "file": _staged,
    "collection": _collection,
    "numbered": lambda: _staged(numbered=True, rule="KohaBiblio"),
    "system": lambda: _staged(numbered=True, own_records=True),
    "conflicts": _conflicts,
    "load": _load,
    "refresh": _refresh,
    "duplicates": _duplicates,
}
"""Each pauses once the catalogue is ready, and then gives its batch."""
