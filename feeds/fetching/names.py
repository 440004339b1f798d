"""What a file's name says: its role, its date and its turn."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time
from fnmatch import fnmatchcase

from feeds.models import Feed, FeedFile
from feeds.transports.interface import RemoteFile

Role = FeedFile.Role

_PACKING = re.compile(r"(?i)(?:\.(?:zip|gz|tgz|tar))+$")
# OCLC's notices of expired files, hidden files, and uploads under a temporary name.
_NEVER = re.compile(r"(?i)-stub\.txt$|^\.(?!\.)|\.(?:part|partial|filepart|tmp|crdownload)$")
_OCLC = re.compile(r"(?i)\.(deletes?|new|merges?|updates?)\.[DWMQ]\d{8}\.(.*)")
_OCLC_ORDER = ("del", "new", "mer", "upd")
_DATE = re.compile(r"(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?:\d{4}|\d{6})?(?!\d)")
_MONTH = re.compile(r"(?<!\d)(20\d\d)[-_](\d\d)(?![-_.]?\d)")
_RANKS = {Role.COMPLETE: -1, Role.DELETE: 0, Role.NEW: 1, Role.UPDATE: 3}


def unpacked_name(name: str) -> str:
    return _PACKING.sub("", name)


def is_ignored(feed: Feed, file: RemoteFile) -> bool:
    return bool(_NEVER.search(file.name)) or _matches(feed.ignored_files, file)


def role_of(feed: Feed, file: RemoteFile) -> str:
    """Empty if no pattern matches. Deletes come first, so that a broad pattern cannot load them."""
    roles = (Role.DELETE, Role.COMPLETE, Role.UPDATE, Role.NEW)
    return next((each for each in roles if _matches(getattr(feed, f"{each}_files"), file)), "")


def _matches(patterns: str, file: RemoteFile) -> bool:
    names = {file.name.casefold(), unpacked_name(file.name).casefold()}
    paths = {f"{file.folder.casefold()}/{name}" for name in names}
    return any(
        fnmatchcase(candidate, pattern)
        for pattern in filter(None, (each.strip().casefold() for each in patterns.split(",")))
        for candidate in (paths if "/" in pattern else names)
    )


def date_in(name: str) -> date | None:
    for year, _mark, month, day in _DATE.findall(name):
        with suppress(ValueError):
            return date(int(year), int(month), int(day))
    for year, month in _MONTH.findall(name):
        with suppress(ValueError):
            return date(int(year), int(month), 1)
    return None


def turn(file: RemoteFile, role: str) -> tuple[datetime, int, list[str]]:
    """By date; within one, deletes, new, merges and updates; then by time and part number."""
    day, rank, rest = date_in(file.name), _RANKS[Role(role)], file.name
    if oclc := _OCLC.search(file.name):
        rank, rest = _OCLC_ORDER.index(oclc[1][:3].lower()), oclc[2]
    when = datetime.combine(day, time(), UTC) if day else file.modified
    parts = [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", rest)]
    return when or datetime.max.replace(tzinfo=UTC), rank, parts
