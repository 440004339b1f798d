from core.jobs.schedule import SCHEDULES, Schedule
from ils.connection import syncing
from ils.models import Connection

SCHEDULES.register(
    "sync", Schedule(Connection, "next_sync_at", Connection.sync_after, syncing.start_scheduled)
)
