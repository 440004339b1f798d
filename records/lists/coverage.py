"""What a row says of the years and issues that its link gives, as a note for readers."""

import re

from records.lists.columns import Layout, Role
from records.lists.table import Row

_UNITS = {"D": "day", "M": "month", "Y": "year"}
_DEPTHS = {"abstracts": "Abstracts only", "selected articles": "Selected articles only"}


def note(layout: Layout, row: Row) -> str:
    """It is part of the record, so it is in one language whoever stages the file."""
    parts = []
    if layout.is_kbart:
        first, last = _end(layout, row, "first"), _end(layout, row, "last")
        span = " ".join(filter(None, [first and f"from {first}", last and f"to {last}"]))
        parts = [
            span and f"Available {span}",
            *map(_embargo, layout.named("embargo_info", row).split(";")),
            _DEPTHS.get(layout.named("coverage_depth", row).lower(), ""),
        ]
    return ". ".join(filter(None, [*parts, layout.first(Role.COVERAGE, row)]))


def _end(layout: Layout, row: Row, which: str) -> str:
    date = layout.named(f"date_{which}_issue_online", row)
    volume = layout.named(f"num_{which}_vol_online", row)
    issue = layout.named(f"num_{which}_issue_online", row)
    numbering = ", ".join(filter(None, [volume and f"vol. {volume}", issue and f"no. {issue}"]))
    return f"{date} ({numbering})" if date and numbering else date or numbering


def _embargo(code: str) -> str:
    """P1Y withholds the latest year, and R1Y gives nothing else."""
    if not (found := re.fullmatch(r"([PR])(\d+)([DMY])", code.strip().upper())):
        return code.strip()
    length = f"{found[2]} {_UNITS[found[3]]}{'' if found[2] == '1' else 's'}"
    return f"Most recent {length} {'not available' if found[1] == 'P' else 'only'}"
