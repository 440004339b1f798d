"""Pairs that people have decided. Other apps register where they keep them."""

from collections.abc import Callable, Iterator

from core.registry import Registry
from matching.evaluation.examples import EvaluationError, Pair
from records.messages import Message
from records.record import Record, RecordType

SOURCES: Registry[Callable[[], Iterator[Pair]]] = Registry()
"""Each gives its pairs newest first."""


def from_decisions(record_type: RecordType, most: int | None = None) -> list[Pair]:
    """Where a pair was decided twice, the later decision stands."""
    pairs: dict[tuple[Record, Record], Pair] = {}
    for pair in (each for source in SOURCES.values() for each in source()):
        if pair.incoming.record_type is record_type:
            pairs.setdefault((pair.incoming, pair.held), pair)
        if len(pairs) == most:
            break
    if not pairs:
        raise EvaluationError(
            Message(
                "There are no review decisions on this type of record yet. Review a batch, "
                "choosing to overlay or to add as new, or use a file of labels."
            )
        )
    return list(pairs.values())
