"""Candidates for a rule made only of checks, which reads records instead of an index."""

from collections.abc import Iterable

from matching.engine.pools import Pool
from matching.engine.retrieval import FEW, MOST, Draw
from matching.rules.rule import Rule
from records.record import Record


class Scan:
    """One pass over a pool, remembering the records whose values some incoming record has.

    Values are kept as hashes to save memory. A collision only adds a candidate, and the checks
    themselves then veto it.
    """

    def __init__(self, rule: Rule, pool: Pool, incoming: Iterable[Record]) -> None:
        self._threshold = rule.threshold
        self._checks = [check for check in rule.checks if not check.pass_when_missing] or list(
            rule.checks
        )
        self._holders: dict[int | None, list[int]] = {self._sought(each): [] for each in incoming}
        self._holders.pop(None, None)
        for record_id, record in pool.scan(rule.record_type) if self._holders else ():
            key = _key([check.target_value(record) for check in self._checks])
            if key in self._holders:
                self._holders[key].append(record_id)

    def _sought(self, record: Record) -> int | None:
        return _key([check.source_value(record) for check in self._checks])

    def draw(self, record: Record, before: int | None) -> Draw:
        ids = self._holders.get(self._sought(record), [])
        if before is not None:
            ids = [record_id for record_id in ids[: MOST + 1] if record_id < before]
        if len(ids) <= MOST:
            return Draw({record_id: {} for record_id in ids})
        sample = ids[-FEW:] if before is None else ids[:FEW]
        return Draw({record_id: {} for record_id in sample}, unseen=self._threshold)


def _key(values: list[str]) -> int | None:
    """An empty value is no key: records without a title are not all the same book."""
    return hash(tuple(values)) if all(map(str.strip, values)) else None
