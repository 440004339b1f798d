"""Finding the records that an archive holds twice, in two formats or encodings.

Names play no part. A record is passed over only if another file gives the same record.
"""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from records.formats.results import Entry, Problem
from records.messages import Message, all_of
from records.record import digest

# What a conversion changes: the time stamp, blanks that end a value, and control characters.
_INCIDENTAL = re.compile(r"\x1e005[^\x1e]*| +(?=[\x1e\x1f]|\Z)|[\0-\x1d]")
_UNREAD = 0


class Form(NamedTuple):
    """How a file is written. Of two equal copies, that whose form sorts first is read."""

    is_transcoded: bool
    format_rank: int
    claims_marc8: bool


class Copy:
    """One file's fingerprints, in order."""

    def __init__(self, name: str, form: Form, results: Iterable[Entry | Problem]) -> None:
        self.name = name
        self.form = form
        self.prints = array("q")
        # Without anything but ASCII, by which a record that has lost a character is known.
        self.outlines = array("q")
        self.blemished: set[int] = set()
        self.unread: set[int] = set()
        self.warned = 0
        for at, result in enumerate(results):
            if isinstance(result, Problem):
                self.prints.append(_UNREAD)
                self.outlines.append(_UNREAD)
                if not result.deleted:
                    self.unread.add(at)
                continue
            text = _INCIDENTAL.sub("", result.record.text)
            # MARC-8 has half a tie over each letter, where UTF-8 may have one mark for both.
            text = text.replace("\ufe20", "\u0361").replace("\ufe21", "")
            text = text.replace("\ufe22", "\u0360").replace("\ufe23", "")
            self.prints.append(digest(text.encode()))
            self.outlines.append(digest(text.encode("ascii", "ignore")))
            self.warned += bool(result.warnings)
            if "\ufffd" in text:
                self.blemished.add(at)
        self.count = len(self.prints) - self.prints.count(_UNREAD)

    @property
    def rank(self) -> tuple[int, int, int, bool, int, Form]:
        faults = len(self.unread), len(self.blemished)
        return -self.count, *faults, self.form.is_transcoded, self.warned, self.form


@dataclass(frozen=True, slots=True)
class Repeat:
    """The places in a file, from 0, that are read from a better copy, and a note to say so."""

    places: frozenset[int]
    note: str


def repeats(copies: Sequence[Copy]) -> dict[Copy, Repeat]:
    """For each file that mostly repeats better ones, what to pass over."""
    found: dict[Copy, Repeat] = {}
    holders: dict[int, list[Copy]] = defaultdict(list)
    # A record that one form has twice is passed over only as often as another form has it.
    used: dict[Form, Counter[int]] = defaultdict(Counter)
    for copy in sorted(copies, key=lambda copy: copy.rank):
        sources: dict[int, Copy] = {}
        using: Counter[int] = Counter()
        for at, mark in enumerate(copy.prints):
            others = holders.get(mark, ())
            turn = used[copy.form][mark] + using[mark]
            if turn < len(others) and others[turn].form != copy.form:
                sources[at] = others[turn]
                using[mark] += 1
        sources |= _made_good(copy, copies, sources, found)
        if 2 * len(sources) > copy.count:
            used[copy.form].update(using)
            found[copy] = Repeat(frozenset(sources), _note(copy, sources))
        else:
            sources = {}
        for at, mark in enumerate(copy.prints):
            if mark != _UNREAD and at not in sources:
                holders[mark].append(copy)
    return found


def _made_good(
    copy: Copy, copies: Sequence[Copy], sources: dict[int, Copy], repeated: dict[Copy, Repeat]
) -> dict[int, Copy]:
    """The damaged records that a better copy, alike in every other place, has whole."""
    damaged = (copy.blemished | copy.unread) - sources.keys()
    # A problem at the end may mean that the file is cut short, and that it once held more.
    if not damaged or len(copy.prints) - 1 in copy.unread:
        return {}
    for other in copies:
        if other.rank >= copy.rank or other.form == copy.form or other in repeated:
            continue
        if len(other.prints) == len(copy.prints) and all(
            theirs != _UNREAD and (at in copy.unread or theirs == copy.outlines[at])
            for at, theirs in enumerate(other.outlines)
        ):
            return dict.fromkeys(damaged, other)
    return {}


def _note(copy: Copy, sources: dict[int, Copy]) -> str:
    names = list(dict.fromkeys(source.name for source in sources.values()))
    better = (
        Message("%(names)s and %(count)s more", names=names[0], count=len(names) - 1)
        if len(names) > 2
        else all_of(names)
    )
    if len(sources) == len(copy.prints):
        return Message(
            "%(name)s repeats records that are in %(better)s. They were read once, from there.",
            name=copy.name,
            better=better,
        )
    return Message(
        "%(name)s repeats %(count)s of the records in %(better)s. They were read once, from "
        "there. The rest of %(name)s was read too.",
        name=copy.name,
        count=len(sources),
        better=better,
    )
