"""What ground a map covers."""

import re

from records.description.description import Description, remembered

_CODED = re.compile(r"([EWNS+-]?)(\d{3})(?:(\d\d)(\d\d)?(?:[.,]\d+)?|[.,](\d+))?")
_STATED = re.compile(r"\b([EWNSO]) ?(\d{1,3}) ?[°⁰º] ?(?:(\d{1,2}) ?[ʹ'′’] ?(?:(\d{1,2})\b)?)?")


@remembered
def bounds(d: Description) -> list[tuple[float, ...]]:
    """West, east, north and south in degrees, as coded and as stated: either may have a slip."""
    found = []
    for text in d.every("coordinates"):
        coded = [_CODED.fullmatch(each.upper()) for each in text.split()]
        parts = [each.groups("") for each in coded if each] if all(coded) else _STATED.findall(text)
        if len(parts) == 4:
            found.append(tuple(_degrees(*each) for each in parts))
    return found


def _degrees(side: str, degrees: str, minutes: str, seconds: str, decimals: str = "") -> float:
    value = float(f"{degrees}.{decimals}0") + int(minutes or 0) / 60 + int(seconds or 0) / 3600
    return -value if side in ("W", "S", "-") else value
