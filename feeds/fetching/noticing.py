"""Bringing a feed's list of files up to date with the server's."""

from feeds.fetching import names
from feeds.models import Feed, FeedFile
from feeds.transports.interface import RemoteFile
from records.messages import Message

State = FeedFile.State

_UNTAKEN = (*FeedFile.PENDING, State.UNMATCHED, State.FAILED)


def notice(feed: Feed, listed: list[RemoteFile]) -> list[tuple[FeedFile, RemoteFile]]:
    """The files still to be taken, in their order."""
    latest = {(row.folder, row.name): row for row in feed.files.order_by("pk")}
    due = []
    for file in {(each.folder, each.name): each for each in listed}.values():
        row = latest.pop((file.folder, file.name), None)
        if not names.is_ignored(feed, file):
            row = _noted(feed, file, row)
            if row.state in FeedFile.PENDING:
                due.append((row, file))
        elif row and row.state in _UNTAKEN:
            row.delete()
    present = {(file.folder, names.unpacked_name(file.name)) for file in listed}
    for row in latest.values():
        repacked = (row.folder, names.unpacked_name(row.name)) in present
        if row.state == State.QUEUED and not repacked and row.folder in feed.folder_names:
            row.stamp = ""
            row.become(
                State.FAILED,
                Message(
                    "It left the server before it was taken. Ask the vendor for it, or skip it."
                ),
            )
        elif row.state in (*FeedFile.PENDING, State.UNMATCHED):
            row.delete()
    return sorted(due, key=lambda pair: names.turn(pair[1], pair[0].role))


def _noted(feed: Feed, file: RemoteFile, row: FeedFile | None) -> FeedFile:
    role = names.role_of(feed, file)
    if row and row.stamp == file.stamp and (row.role == role or row.state not in _UNTAKEN):
        return row
    if row is None or row.state not in _UNTAKEN:
        row = FeedFile(feed=feed, folder=file.folder, name=file.name)
    row.size, row.stamp, row.role, row.content = file.size, file.stamp, role, ""
    row.become(State.QUEUED if role else State.UNMATCHED)
    return row
