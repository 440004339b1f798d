from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from core.cli import console
from feeds.fetching import running
from feeds.fetching.standing import Standing, standing_of
from feeds.models import Feed
from imports.refusal import Refusal


class Command(console.Command):
    help = "List the vendor feeds, or fetch and stage their files now."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=("list", "run"), nargs="?", default="list")
        parser.add_argument("name", metavar="NAME", nargs="?", help="default: every feed")
        self.add_json_option(parser)

    def handle(self, *args: Any, action: str, name: str | None, **options: Any) -> None:
        feeds = [f for f in Feed.objects.all() if not name or f.name.casefold() == name.casefold()]
        if name and not feeds:
            raise CommandError(f"There is no feed {name!r}. `dovetail feeds list` lists them.")
        if action == "list":
            standings = [standing_of(feed) for feed in feeds]
            values, lines = [each.summary() for each in standings], list(map(_line, standings))
        else:
            values = [self._run(feed) for feed in feeds if name or feed.address]
            lines = [
                f"{each['name']}: " + ", ".join(f"{each[n]:,} {n}" for n in running.COUNTS) + "."
                for each in values
            ]
        text = "\n".join(map(console.printable, lines)) or "No feed is set up. Add one on the site."
        self.answer(values, text, as_json=options["json"])
        if action == "run" and (failed := [each for each in values if each["error"]]):
            raise CommandError(
                console.printable(" ".join(f"{each['name']}: {each['error']}" for each in failed))
            )

    def _run(self, feed: Feed) -> dict[str, Any]:
        try:
            result = running.run_here(feed).result
        except Refusal as refusal:
            raise CommandError(f"{feed.name}: {refusal}") from refusal
        feed.refresh_from_db()
        standing = standing_of(feed)
        for row in standing.failed:
            self.note(f"{feed.name}: {row}: {row.note}")
        if standing.held_up_by:
            self.note(f"{feed.name}: later files wait until {standing.held_up_by} is settled.")
        if standing.unmatched:
            self.note(f"{feed.name}: files that match no pattern: {standing.unmatched:,}.")
        if feed.send_error:
            self.note(f"{feed.name}: not yet sent on. {feed.send_error}")
        counts = {name: result.get(name, 0) for name in running.COUNTS}
        return standing.summary() | counts | {"batches": result.get("batches", [])}


def _line(standing: Standing) -> str:
    feed = standing.feed
    last, following = (
        f"{timezone.localtime(at):%Y-%m-%d %H:%M}" if at else "none"
        for at in (standing.last_run and standing.last_run.created_at, feed.next_run_at)
    )
    return (
        f"{feed.name} ({feed.place or 'no address'}, into {feed.collection}): last run {last}, "
        f"next {following}, {len(standing.waiting):,} waiting. {standing.error}"
    ).strip()
