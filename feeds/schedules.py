from core.jobs.schedule import SCHEDULES, Schedule
from feeds.fetching import digest, forwarding, running
from feeds.models import Digest, Feed

SCHEDULES.register("feeds", Schedule(Feed, "next_run_at", Feed.run_after, running.start_scheduled))
SCHEDULES.register(
    "feeds' sends",
    Schedule(Feed, "next_send_at", forwarding.retry_time, forwarding.start_scheduled),
)
SCHEDULES.register("digest", Schedule(Digest, "next_at", Digest.after, digest.start_scheduled))
