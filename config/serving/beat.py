"""Celery beat, as a thread of every worker, so that it starts and stops with it.

It only ticks. What is due, and who starts it, is settled in the database by `core.jobs.schedule`.
"""

import logging
import threading
from datetime import timedelta
from typing import Any

from celery import beat

from config.celery import app

logger = logging.getLogger(__name__)

TICK = timedelta(seconds=15)


class Scheduler(beat.Scheduler):
    """Unlike Celery's default it keeps no file, which workers in one folder would fight over."""

    # Celery's own would hold a connection open, and log every attempt to mend it.
    producer: Any = None

    def setup_schedule(self) -> None:
        self.add(name="tick", task="core.jobs.tick", schedule=TICK, last_run_at=app.now() - TICK)

    def apply_entry(self, entry: Any, producer: Any = None) -> None:
        try:
            with app.connection_for_write() as broker:
                channel: Any = broker.default_channel
                queue = channel.queue_declare(app.conf.task_default_queue)
                # While messages wait every worker is busy, and ticks would only pile up.
                if not queue.message_count:
                    app.send_task(entry.task, connection=broker, retry=False)
        except Exception as error:  # Celery reports the same outage, and /healthz shows it
            logger.info("Cannot send the schedule's tick: %s", error)


def start(**kwargs: Any) -> None:
    service = beat.Service(app, scheduler_cls=Scheduler)
    threading.Thread(target=service.start, name="beat", daemon=True).start()
