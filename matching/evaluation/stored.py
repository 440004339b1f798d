"""An evaluation's pairs and what the rule saw in them, as attachments of its job."""

from collections.abc import Iterator, Sequence
from typing import Any

from core.jobs import attachments
from core.jobs.models import BaseJob
from matching.comparisons.grade import Grade
from matching.engine import Observation
from matching.evaluation.examples import Example, Pair
from records.record import Flavour, Record

PAIRS, SEEN = "pairs", "seen"
CHUNK = 200


def keep_pairs(job: BaseJob, pairs: Sequence[Pair]) -> None:
    for start in range(0, len(pairs), CHUNK):
        rows = [
            (_dumped(each.incoming), _dumped(each.held), each.same)
            for each in pairs[start : start + CHUNK]
        ]
        attachments.append(job, PAIRS, rows)


def pairs_of(job: BaseJob) -> list[Pair]:
    return [
        Pair(_loaded(*incoming), _loaded(*held), same) for incoming, held, same in _rows(job, PAIRS)
    ]


def keep_observations(job: BaseJob, examples: Sequence[Example]) -> None:
    """Those of the next pairs in order."""
    attachments.append(job, SEEN, [each.seen for each in examples])


def examples_of(job: BaseJob) -> list[Example]:
    """Every pair must have been observed."""
    seen = map(_observation, _rows(job, SEEN))
    return [Example(*each) for each in zip(pairs_of(job), seen, strict=True)]


def _rows(job: BaseJob, name: str) -> Iterator[Any]:
    return (row for piece in attachments.values(job, name) for row in piece)


def _dumped(record: Record) -> tuple[str, str]:
    return record.text, record.flavour.value


def _loaded(text: str, flavour: str) -> Record:
    return Record(text, Flavour(flavour))


def _observation(stored: dict[str, Any]) -> Observation:
    stored["hits"] = tuple(stored["hits"])
    stored["grades"] = tuple(Grade(each) if each else None for each in stored["grades"])
    return Observation(**stored)
