"""The kinds of publication that are told apart by different things."""

from enum import StrEnum


class Material(StrEnum):
    BOOK = "book"
    SERIAL = "serial"
    ARTICLE = "article"
    SCORE = "score"
    MAP = "map"
    SOUND = "sound"
    VIDEO = "video"
    OTHER = "other"
    AUTHORITY = "authority"


_BY_CONTENT = {
    "score": Material.SCORE,
    "map": Material.MAP,
    "video": Material.VIDEO,
    "spoken word": Material.SOUND,
    "recorded music": Material.SOUND,
    "image": Material.OTHER,
    "object": Material.OTHER,
}
_BY_ISSUANCE = {"serial": Material.SERIAL, "article": Material.ARTICLE}


def materials(content: str, issuance: str) -> tuple[Material, ...]:
    """The chief one first: a map series is a map, and also a serial."""
    found = (_BY_CONTENT.get(content), _BY_ISSUANCE.get(issuance))
    return tuple(filter(None, found)) or (Material.BOOK,)
