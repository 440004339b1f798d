"""All the indexes together: finding one by name, and drawing their entries from many records."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence

from catalog.indexing.definitions import Definition
from catalog.indexing.keys import Entry
from catalog.indexing.plans import Fields, KeyPlan, WordPlan
from records.description.keys import description_keys
from records.messages import Message, joined
from records.record import Flavour, Record, RecordType

_Sort = tuple[RecordType, Flavour]


class UnknownIndex(LookupError):
    nearest = ""


class Indexes:
    """A set of definitions, found by name or by any of Koha's spellings."""

    def __init__(self, definitions: Iterable[Definition]) -> None:
        self._all = list(definitions)
        self._by_name = {
            (index.record_type, alias): index for index in self._all for alias in index.aliases
        } | {(index.record_type, index.name): index for index in self._all}
        self._key_plans: dict[_Sort, KeyPlan] = {}
        self._word_plans: dict[_Sort, WordPlan] = {}
        self.fingerprint = [(index.id, index.revision, index.mark) for index in self._all]

    def __iter__(self) -> Iterator[Definition]:
        return iter(self._all)

    def of_type(self, record_type: RecordType) -> list[Definition]:
        return [index for index in self._all if index.record_type is record_type]

    def find(self, name: str, record_type: RecordType) -> Definition:
        """Zebra qualifiers after a comma (`isbn,phr`) say nothing here: keys are always whole."""
        plain = name.partition(",")[0].strip().casefold()
        if index := self._by_name.get((record_type, plain)):
            return index
        known = [alias for kind, alias in self._by_name if kind is record_type]
        message: str = Message("There is no index named “%(name)s”.", name=name)
        error = UnknownIndex(message)
        if nearest := difflib.get_close_matches(plain, known, n=1):
            hint = Message("Did you mean “%(name)s”?", name=nearest[0])
            error = UnknownIndex(joined([message, hint]))
            error.nearest = nearest[0]
        raise error

    def entries(
        self,
        records: Sequence[Record],
        *,
        describe: Callable[[Record], list[str]] = description_keys,
    ) -> list[list[Entry]]:
        """For each record, every index id and key under which it is found, perhaps repeated.

        `describe` gives the keys of a derived index, for a caller that may know them already.
        """

        def draw(sort: _Sort, alike: list[Record]) -> Iterator[list[Entry]]:
            plan = self._keys(sort)
            return plan.entries(Fields(alike, plan.tags), describe)

        return _by_sort(records, draw)

    def words(self, records: Sequence[Record]) -> list[str]:
        """Each record's text for the inverted index."""
        return _by_sort(records, lambda sort, alike: self._words(sort).texts(Fields(alike)))

    def entries_and_words(self, records: Sequence[Record]) -> list[tuple[list[Entry], str]]:
        def draw(sort: _Sort, alike: list[Record]) -> Iterator[tuple[list[Entry], str]]:
            both = Fields(alike)
            return zip(self._keys(sort).entries(both), self._words(sort).texts(both), strict=True)

        return _by_sort(records, draw)

    def _keys(self, sort: _Sort) -> KeyPlan:
        if sort not in self._key_plans:
            self._key_plans[sort] = KeyPlan(self.of_type(sort[0]), sort[1])
        return self._key_plans[sort]

    def _words(self, sort: _Sort) -> WordPlan:
        if sort not in self._word_plans:
            self._word_plans[sort] = WordPlan(self.of_type(sort[0]), sort[1])
        return self._word_plans[sort]


def _by_sort[T](
    records: Sequence[Record], work: Callable[[_Sort, list[Record]], Iterator[T]]
) -> list[T]:
    """Have the records of each type and format worked on together, and keep their order."""
    sorts = [(record.record_type, record.flavour) for record in records]
    results = {
        sort: work(sort, [r for r, own in zip(records, sorts, strict=True) if own == sort])
        for sort in set(sorts)
    }
    return [next(results[sort]) for sort in sorts]
