"""Which indexes read a field."""

from catalog.indexing.definitions import Definition
from records.selector import LEADER, Selector, SelectorError


def sought(text: str) -> Selector | None:
    """The field that a search names, such as 650, 6XX or 020$z. None for words."""
    text = text.strip()
    if not (text[:1].isdigit() or text.upper().startswith(LEADER)):
        return None
    try:
        return Selector.parse(text)
    except SelectorError:
        return None


def reads(index: Definition, field: Selector) -> bool:
    """For keys or for words, in any format, by its own tag or under a pattern."""
    words = (each for own in index.word_sources.values() for part in own for each in part.selectors)
    return any(_overlap(each, field) for each in (*index.selectors, *words))


def _overlap(one: Selector, other: Selector) -> bool:
    tags = [each.tag[:4].upper() for each in (one, other)]
    if not (one.names(tags[1]) or other.names(tags[0])):
        return False
    whole = not (one.subfields and other.subfields)
    return whole or not set(one.subfields).isdisjoint(other.subfields)
