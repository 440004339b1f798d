"""Starting things at their time. An app registers its own from a module named `schedules`.

Each row keeps its next time in the database, and whoever moves that time on is the one who starts
it. So it starts once, however many workers tick, and once only after a long outage.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import models, transaction
from django.utils import timezone

from core.registry import Registry

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Schedule[M: models.Model]:
    model: type[M]
    field: str
    """Holds a row's next time, or null for never."""
    following: Callable[[M, datetime], datetime | None]
    """The time after this one, given the present."""
    start: Callable[[M], object]
    """Called in the transaction that moves the time on. It should only queue a job."""


SCHEDULES: Registry[Schedule[Any]] = Registry("schedules")


def start_due() -> None:
    now = timezone.now()
    for schedule in SCHEDULES.values():
        for row in schedule.model._default_manager.filter(**{f"{schedule.field}__lte": now}):
            try:
                start_once(schedule, row, now)
            except Exception:
                logger.exception("%s was due but could not start; trying again shortly.", row)


def start_once[M: models.Model](schedule: Schedule[M], row: M, now: datetime) -> None:
    unclaimed = schedule.model._default_manager.filter(
        pk=row.pk, **{schedule.field: getattr(row, schedule.field)}
    )
    with transaction.atomic():
        if unclaimed.update(**{schedule.field: schedule.following(row, now)}):
            schedule.start(row)
