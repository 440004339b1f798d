"""Finding the fields of an ISO 2709 record whose directory cannot be taken on trust."""

import re
from typing import NamedTuple

from records.formats.errors import DamageError
from records.messages import Message

FIELD_END = b"\x1e"
_ENTRIES = re.compile(rb"(?:\w{3}\d{9})+")
_REBUILT = Message(
    "The directory does not fit the fields, so they were found by their terminators."
)


class _Slot(NamedTuple):
    tag: bytes
    length: int
    start: int

    @property
    def end(self) -> int:
        return self.start + self.length


def bounds(raw: bytes, warnings: list[str]) -> tuple[int, int]:
    """Where the directory starts, and where the fields do."""
    end = raw.find(FIELD_END, 24)
    if end < 0:
        raise DamageError(Message("it has no directory, so it is cut short or is not MARC"))
    declared = int(raw[12:17]) - 1 if raw[12:17].isdigit() else 0
    if end % 12 == 0 and _ENTRIES.fullmatch(raw, 24, end):
        return 24, end + 1
    if declared < end and _ENTRIES.fullmatch(raw, 24, declared):
        warnings.append(
            Message("The directory has no terminator, so the base address was followed.")
        )
        return 24, declared + 1
    # The leader has lost or gained a character or two if the first field, at 0, is listed nearby.
    for start in (23, 25, 22, 26):
        if raw[start + 7 : start + 12] == b"00000" and _ENTRIES.fullmatch(raw, start, end):
            return start, end + 1
    return 24, end + 1


def locate(directory: bytes, body: bytes, warnings: list[str]) -> list[tuple[bytes, bytes]]:
    """Each field's tag and bytes, in directory order."""
    slots = [_slot(directory[at : at + 12]) for at in range(0, len(directory), 12)]
    is_whole = len(directory) % 12 == 0
    contents = body.removesuffix(FIELD_END).split(FIELD_END)
    terminated = is_whole and all(_is_terminated(slot, body) for slot in slots)

    if terminated and _cover(slots, body):
        return _cut(slots, body)
    if is_whole and len(slots) == len(contents):
        if not body.endswith(FIELD_END) and len(contents[-1]) + 1 < slots[-1].length:
            raise DamageError(Message("the record is cut short in its last field"))
        warnings.append(_REBUILT)
        return _paired(slots, contents)
    if tags := _overflowing_tags(directory, contents):
        warnings.append(_REBUILT)
        return list(zip(tags, contents, strict=True))
    if is_whole and _cover(slots, body) and _mostly_terminated(slots, body):
        warnings.append(Message("A field has no terminator, so the directory alone was followed."))
        return _cut(slots, body)
    if not is_whole:
        raise DamageError(Message("the directory is damaged"))
    raise DamageError(
        Message(
            "the directory lists %(count)d fields but the record has %(found)d",
            count=len(slots),
            found=len(contents),
        )
    )


def _slot(entry: bytes) -> _Slot:
    length, start = entry[3:7].strip(), entry[7:].strip()
    return _Slot(
        entry[:3], int(length) if length.isdigit() else -1, int(start) if start.isdigit() else -1
    )


def _is_terminated(slot: _Slot, body: bytes) -> bool:
    return slot.length > 0 and body[slot.end - 1 : slot.end] == FIELD_END


def _mostly_terminated(slots: list[_Slot], body: bytes) -> bool:
    return 2 * sum(_is_terminated(slot, body) for slot in slots) >= len(slots)


def _cover(slots: list[_Slot], body: bytes) -> bool:
    """Whether the slots account for every byte exactly once."""
    reached = 0
    for slot in sorted(slots, key=lambda slot: slot.start):
        if slot.start != reached or slot.length < 1:
            return False
        reached = slot.end
    return reached == len(body)


def _cut(slots: list[_Slot], body: bytes) -> list[tuple[bytes, bytes]]:
    return [(slot.tag, body[slot.start : slot.end].removesuffix(FIELD_END)) for slot in slots]


def _paired(slots: list[_Slot], contents: list[bytes]) -> list[tuple[bytes, bytes]]:
    """Give each slot a field, in listed or in stored order, whichever fits the lengths better."""

    def misfit(order: list[int]) -> int:
        pairs = zip(order, contents, strict=True)
        return sum(abs(slots[index].length - len(content) - 1) for index, content in pairs)

    listed = list(range(len(slots)))
    order = min(listed, sorted(listed, key=lambda index: slots[index].start), key=misfit)
    pairs = sorted(zip(order, contents, strict=True))
    return [(slots[index].tag, content) for index, content in pairs]


def _overflowing_tags(directory: bytes, contents: list[bytes]) -> list[bytes]:
    """The tags of a directory whose writer let big numbers spill over their columns."""
    tags = []
    at = start = 0
    for content in contents:
        tags.append(directory[at : at + 3])
        numbers = b"%04d%05d" % (len(content) + 1, start)
        if not directory.startswith(numbers, at + 3):
            return []
        at += 3 + len(numbers)
        start += len(content) + 1
    return tags if at == len(directory) else []
