"""Whatever an overlay removes, replaces or leaves out, so that none of it happens unseen."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

lazy from rapidfuzz import fuzz, process

from records.merging.keys import Strictness, key
from records.merging.order import best_pairs
from records.merging.review.losses import changed_lines
from records.record import FIELD_MARK, SUBFIELD_MARK, Field, Flavour, Record
from records.roles import LAST_CHANGE_TAGS


@dataclass(frozen=True)
class Effect:
    """Subfields are marked by `$`. One side is empty unless the field is replaced."""

    tag: str
    ours: str = ""
    theirs: str = ""


@dataclass(frozen=True)
class Effects:
    removed: tuple[Effect, ...] = ()
    replaced: tuple[Effect, ...] = ()
    left_out: tuple[Effect, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.removed or self.replaced or self.left_out)

    @property
    def replaced_tags(self) -> list[str]:
        return sorted({each.tag for each in self.replaced})

    @property
    def left_out_tags(self) -> list[str]:
        return sorted({each.tag for each in self.left_out})

    @classmethod
    def load(cls, stored: dict[str, list[dict[str, Any]]]) -> Effects:
        return cls(**{name: tuple(Effect(**e) for e in each) for name, each in stored.items()})


def effects(existing: Record, incoming: Record | None, result: Record) -> Effects:
    width = result.tag_width
    gone, came = (_by_tag(lines, width) for lines in changed_lines(existing, result))
    removed, replaced = [], []
    for tag, lines in gone.items():
        for old, new in _paired(lines, came.get(tag, [])):
            if new:
                replaced.append(Effect(tag, _shown(old, width), _shown(new, width)))
            else:
                removed.append(Effect(tag, _shown(old, width)))
    offered = incoming.text.split(FIELD_MARK)[1:] if incoming else []
    after = set(result.text.split(FIELD_MARK))
    missing = _by_tag([line for line in offered if line not in after], width)
    left_out = [
        Effect(tag, theirs=_shown(line, width))
        for tag, lines in missing.items()
        for line in lines
        if incoming and not _is_represented(tag, line[width:], incoming, result)
    ]
    return Effects(tuple(removed), tuple(replaced), tuple(left_out))


def _by_tag(lines: Iterable[str], width: int) -> dict[str, list[str]]:
    found = defaultdict(list)
    for line in lines:
        if line[:width] not in LAST_CHANGE_TAGS:
            found[line[:width]].append(line)
    return found


def _paired(gone: list[str], came: list[str]) -> list[tuple[str, str]]:
    """Each field that went, with the one most like it that came, while there are any."""
    if len(gone) == len(came) == 1:
        return [(gone[0], came[0])]
    likeness = [
        ((-score, n, m), n, m)
        for n, old in enumerate(gone)
        for _new, score, m in process.extract(old, came, scorer=fuzz.ratio, limit=len(gone))
    ]
    partners = best_pairs(likeness)
    return [(old, came[partners[n]] if n in partners else "") for n, old in enumerate(gone)]


def _is_represented(tag: str, text: str, incoming: Record, result: Record) -> bool:
    """Whether the result has what the field says, though not letter for letter."""
    if tag in ("001", "003") and result.flavour is not Flavour.PICA:
        number = incoming.control_number.strip().lstrip("ocmn0")
        return any(each.strip().endswith(number) for each in result.values("035", "az"))
    said, *held = (
        set(key(Field(tag, each), Strictness.WORDING).subfields)
        for each in (text, *result.texts(tag))
    )
    return SUBFIELD_MARK in text and any(said <= each for each in held)


def _shown(line: str, width: int) -> str:
    """A blank indicator beside another is shown, or the other's place would be unclear."""
    head, mark, rest = line[width:].partition(SUBFIELD_MARK)
    if mark and head.strip():
        head = head.replace(" ", "_")
    return (head + mark + rest).replace(SUBFIELD_MARK, " $").strip()
