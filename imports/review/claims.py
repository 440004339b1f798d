"""Which of a batch's records the next import applies to which catalogue record."""

from collections import defaultdict
from collections.abc import Sequence

from imports.models import Batch, StagedRecord
from imports.models.choices import ON_TARGET

_READ = (
    *("batch", "position", "outcome", "decision"),
    *("proposed", "target_id", "unchanged"),
)


class Claims:
    """Once a record has changed its target, the import holds back any later one for that target."""

    def __init__(self, batch: Batch, rows: Sequence[StagedRecord]) -> None:
        """Reads the claims on the targets of these rows."""
        self._on: dict[int | None, dict[int, StagedRecord]] = defaultdict(dict)
        aiming = batch.records.filter(status="", target_id__in={row.target_id for row in rows})
        for row in aiming.only(*_READ):
            if row.action in ON_TARGET:
                self.add(row)

    def add(self, row: StagedRecord) -> None:
        self._on[row.target_id][row.position] = row

    def rival(self, row: StagedRecord) -> StagedRecord | None:
        """Another record for its target, such that the import would apply only one of the two."""
        for position, other in sorted(self._on[row.target_id].items()):
            first = other if position < row.position else row
            if position != row.position and not first.unchanged:
                return other
        return None
