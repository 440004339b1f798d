"""What an overlay would cost the catalogue record."""

import re
from collections import Counter
from functools import lru_cache

from records.pica.levels import Levels
from records.record import FIELD_MARK, Flavour, Record

FEWEST_FIELDS_LOST = 6
# Numbers, codes, links, holdings and local fields say nothing of how fully a work is described.
_DESCRIPTIVE = {
    flavour: re.compile(f"{FIELD_MARK}(?:{tags})([^{FIELD_MARK}]*)")
    for flavour, tags in {
        Flavour.MARC21: "[1-7][0-9]{2}|8[0-3][0-9]|880",
        Flavour.UNIMARC: "[2-7][0-9]{2}",
        Flavour.PICA: "0[2-4][0-9][A-Z@]",
    }.items()
}


def lost_tags(existing: Record, result: Record) -> list[str]:
    """The tags of which the result has fewer fields."""
    if result is existing:
        return []
    if existing.flavour is result.flavour is Flavour.PICA:
        return sorted({tag for _iln, tag, _head in _pica_names(existing) - _pica_names(result)})
    gone, came = changed_lines(existing, result)
    before = [line[: existing.tag_width] for line in gone]
    after = [line[: result.tag_width] for line in came]
    return sorted([tag for tag in set(before) if before.count(tag) > after.count(tag)])


@lru_cache(maxsize=1)
def changed_lines(existing: Record, result: Record) -> tuple[list[str], list[str]]:
    """The fields that go and those that come, each as its tag and text. Do not alter them."""
    old, new = (each.text.split(FIELD_MARK)[1:] for each in (existing, result))
    before, after = set(old), set(new)
    if len(before) == len(old) and len(after) == len(new):
        gone = [line for line in old if line not in after]
        return gone, [line for line in new if line not in before]
    had, has = Counter(old), Counter(new)
    return list((had - has).elements()), list((has - had).elements())


def _pica_names(record: Record) -> Counter[tuple[str, str, str]]:
    """One library's gain does not make up for another's loss, nor one occurrence for another."""
    levels = Levels.of(record)
    blocks = [("", list(levels.title)), *((each.iln, each.all_fields) for each in levels.locals)]
    return Counter((iln, field.tag, field.head) for iln, fields in blocks for field in fields)


def is_much_thinner(existing: Record, result: Record) -> bool:
    """Whether over half of the descriptive text goes, and at least six descriptive fields."""
    if result is existing:
        return False
    before = _DESCRIPTIVE[existing.flavour].findall(existing.text)
    after = _DESCRIPTIVE[result.flavour].findall(result.text)
    if len(before) - len(after) < FEWEST_FIELDS_LOST:
        return False
    return 2 * sum(map(len, after)) < sum(map(len, before))
