"""A record's digitised volumes in HathiTrust."""

from collections.abc import Collection
from dataclasses import dataclass

from catalog.indexing.kinds import handle
from records.record import Flavour, Record, subfield_values

# With the Creative Commons codes, those under which a reader in the United States sees every page.
_OPEN_RIGHTS = {"pd", "pdus", "world", "ic-world", "und-world"}


@dataclass(frozen=True, slots=True)
class Volume:
    handle: str
    full_view: bool = False


def volumes(record: Record) -> list[Volume]:
    if record.flavour is not Flavour.MARC21:
        return []
    found = [
        Volume(handle(value), any(map(_is_open, subfield_values(text, "r"))))
        for text in record.texts("974")
        for value in subfield_values(text, "u")
    ]
    links = [link for link in record.values("856", "u") if "hdl.handle.net/2027/" in link.lower()]
    found += [Volume(handle(link)) for link in links]
    return [volume for volume in found if volume.handle]


def best_volume(record: Record, asked: Collection[str]) -> Volume | None:
    """The one whose handle was asked for; failing that, the first that can be read in full."""
    return max(
        volumes(record), key=lambda each: (each.handle in asked, each.full_view), default=None
    )


def _is_open(rights: str) -> bool:
    code = rights.strip().lower()
    return code in _OPEN_RIGHTS or code.startswith("cc-")
