"""Which parts of two or three PICA+ records belong side by side."""

from collections import Counter
from collections.abc import Hashable, Sequence

from records.pica.levels import Levels
from records.record import Field, Record


def counterparts(records: Sequence[Record | None]) -> list[tuple[Record | None, ...]]:
    """The title, each local record and each copy, as a small record for each column.

    Libraries repeat each other's fields word for word, so whole records cannot be aligned by text.
    The last record's order is kept.
    """
    libraries: dict[Hashable, dict[Hashable, dict[int, tuple[Field, ...]]]] = {None: {None: {}}}
    for column, record in reversed(list(enumerate(records))):
        if record is None:
            continue
        levels = Levels.of(record)
        libraries[None][None][column] = levels.title
        seen: Counter[Hashable] = Counter()
        for local in levels.locals:
            seen[local.iln] += 1
            library = (local.iln, seen[local.iln])
            parts = libraries.setdefault(library, {None: {}})
            parts[None][column] = local.fields
            for copy in local.copies:
                name = (library, copy.epn or copy.number)
                seen[name] += 1
                parts.setdefault((name, seen[name]), {})[column] = copy.fields
    return [
        tuple(
            record.with_fields(part[column]) if record and column in part else None
            for column, record in enumerate(records)
        )
        for parts in libraries.values()
        for part in parts.values()
    ]
