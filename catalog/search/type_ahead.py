"""Finding a few records as somebody types."""

from catalog.indexing import tokens
from catalog.models import CatalogRecord
from catalog.search.ccl import MOST_TERMS, QueryError
from catalog.search.results import Results

SHORTEST_BEGINNING = 3


def quick(text: str, limit: int = 8) -> list[CatalogRecord]:
    """The text as a query; failing that, as plain words of which the last may be unfinished."""
    words = [f'"{word}"' for word in tokens.split(text)[:MOST_TERMS]]
    unfinished = bool(words) and len(words[-1]) - 2 >= SHORTEST_BEGINNING
    for query in (text, " ".join(words) + "*" if unfinished else " ".join(words[:-1])):
        try:
            if found := Results(query)[:limit]:
                return found
        except QueryError:
            continue
    return []
