"""Finding records for rows that have a title, and perhaps an author and a year, but no number."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

lazy from rapidfuzz import fuzz

from catalog.indexing.keys import CATALOG_KEYS
from catalog.indexing.kinds import Kind
from catalog.lookup.scoring import Unavailable, records_by_id
from catalog.models import CatalogRecord, Index
from records.description import names, titles
from records.description.description import Description
from records.description.keys import keys_of
from records.description.words import Words
from records.messages import Message
from records.record import Field, Record, RecordType

CHUNK = 200
# The keys that join the title to the year or the author still find one "Poems" among thousands.
HOLDERS = 25
ALIKE = 92


@dataclass(frozen=True, slots=True)
class Citation:
    title: str
    author: str = ""
    year: str = ""


@dataclass(frozen=True, slots=True)
class Likeness:
    """A record with the row's title. `doubts` say what keeps it from being probable."""

    stored: CatalogRecord
    agreed: tuple[str, ...]
    doubts: tuple[str, ...]


def find(citations: Sequence[Citation]) -> Iterator[list[Likeness]]:
    """For each citation, the records like it, best first."""
    if not citations:
        return
    index_id = _index_id()
    for start in range(0, len(citations), CHUNK):
        chunk = citations[start : start + CHUNK]
        keys = [{(index_id, key) for key in _keys(each)} for each in chunk]
        holders = CATALOG_KEYS.holders(set(chain(*keys)), HOLDERS, newest_first=True)
        stored = records_by_id(set(chain(*holders.values())))
        described = {number: Description(each.record) for number, each in stored.items()}
        for citation, own in zip(chunk, keys, strict=True):
            sought = _described(citation, "")
            numbers = {number for key in own for number in holders.get(key, ())} & stored.keys()
            found = (_compare(citation, sought, stored[n], described[n]) for n in sorted(numbers))
            yield sorted(filter(None, found), key=lambda one: (len(one.doubts), -len(one.agreed)))


def _index_id() -> int:
    indexes = Index.objects.filter(record_type=RecordType.BIBLIO.value, kind=Kind.DERIVED)
    index = next(iter(indexes.definitions()), None)
    if index is None or not index.ready:
        raise Unavailable(
            Message(
                "Titles are looked up in the description index, which is missing or being rebuilt."
            )
        )
    return index.id


def _described(citation: Citation, surname: str) -> Description:
    title, _colon, subtitle = citation.title.partition(":")
    fields = [
        Field.of("100", "1 ", [("a", surname)]),
        Field.of("245", "10", [("a", title), ("b", subtitle)]),
        Field.of("264", " 1", [("c", citation.year)]),
    ]
    return Description(Record.of(fields))


def _keys(citation: Citation) -> set[str]:
    words = _surnames(citation.author)[:2] or ("",)
    return {key for surname in words for key in keys_of(_described(citation, surname))}


def _surnames(author: str) -> Words:
    """The last word of a name, or of what precedes its comma: people write names both ways."""
    people = author.replace(" and ", ";").replace("&", ";").replace(" et al", "").split(";")
    words = (names.name_words(person.partition(",")[0]) for person in people)
    return tuple(long[-1] for each in words if (long := [word for word in each if len(word) > 1]))


def _compare(
    citation: Citation, sought: Description, stored: CatalogRecord, held: Description
) -> Likeness | None:
    asked, own = titles.title(sought), titles.title(held)
    ours = [own.whole + held.part_number, own.whole, own.proper]
    # Either side may leave its subtitle out, but two subtitles must agree.
    pairs = [(asked.whole, title) for title in ours] + [(asked.proper, own.whole)]
    closeness = max(fuzz.ratio("".join(one), "".join(other)) for one, other in pairs)
    if closeness < ALIKE:
        return None
    agreed, doubts = [Message("title")], []
    if closeness < 100:
        doubts.append(Message("The title differs slightly."))
    if held.part_number and asked.whole != ours[0]:
        doubts.append(Message("The record is for one part."))
    surnames = _surnames(citation.author)
    people = (held.text("person"), *held.every("person"), *held.every("people"))
    named = {*names.every_name(held), *chain(*map(names.name_words, people))}
    if not surnames or not named:
        doubts.append(Message("There is no author to compare."))
    elif named.isdisjoint(surnames):
        return None
    else:
        agreed.append(Message("author"))
    if not sought.year or not held.year:
        doubts.append(Message("There is no year to compare."))
    elif sought.year in (held.year, *held.stated_years):
        agreed.append(Message("year"))
    else:
        doubts.append(
            Message("The record is from %(year)d, so it may be another edition.", year=held.year)
        )
    return Likeness(stored, tuple(agreed), tuple(doubts))
