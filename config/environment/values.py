"""Text, lists, switches, numbers and addresses. A variable that is empty counts as unset."""

import os
import re
from collections.abc import Sequence
from difflib import get_close_matches
from urllib.parse import SplitResult, urlsplit

from django.core.exceptions import ImproperlyConfigured

_ON = ("1", "true", "on", "yes", "y", "ok")
_OFF = ("", "0", "false", "off", "no", "n")
_PREFIX = "DOVETAIL_"
_known = {"DOVETAIL_HOME"}


class WrongSetting(ImproperlyConfigured):
    def __init__(self, name: str, fault: str, remedy: str) -> None:
        super().__init__(f"{name} {fault}. {remedy}.")


def text(name: str, default: str = "") -> str:
    _known.add(name)
    return os.environ.get(name, "").strip() or default


def misspelt() -> list[str]:
    """A warning for each variable that is nearly a setting. Others may be another program's."""
    known = [name.removeprefix(_PREFIX) for name in _known if name.startswith(_PREFIX)]
    return [
        f"{name} is not a setting, and is ignored. Did you mean {_PREFIX}{meant}?"
        for name in sorted(os.environ.keys() - _known)
        if name.startswith(_PREFIX)
        for meant in get_close_matches(name.removeprefix(_PREFIX).upper(), known, 1, 0.8)
    ]


def listed(value: str) -> list[str]:
    return [each.strip() for each in value.split(",") if each.strip()]


def codes(name: str) -> list[str]:
    """However they are separated. One with a space in it counts both whole and word by word."""
    whole = listed(re.sub(r"[;|]", ",", text(name)))
    return list(dict.fromkeys(code for each in whole for code in (each, *each.split())))


def switch(name: str) -> bool:
    value = text(name).lower()
    if value not in _ON + _OFF:
        raise WrongSetting(name, f"is {value!r}, which is neither on nor off", "Give 1 or 0")
    return value in _ON


def number(name: str, default: float, *, most: int, least: int | None = None) -> float:
    """Without `least`, any number above zero will do."""
    given = text(name, str(default))
    span = f"above 0 and up to {most}" if least is None else f"from {least} to {most}"
    remedy = f"Give a number {span}, with no unit, or unset it to use {default:g}"
    try:
        value = float(given)
    except ValueError:
        raise WrongSetting(name, f"is {given!r}, which is not a number", remedy) from None
    if not (0 < value <= most if least is None else least <= value <= most):
        raise WrongSetting(name, f"is {given}, which is out of range", remedy)
    return value


def one_of(name: str, choices: Sequence[str]) -> str:
    """The first is the default."""
    value = text(name, choices[0])
    if value not in choices:
        raise WrongSetting(name, f"is {value!r}", f"Give one of {', '.join(choices)}")
    return value


def secret(name: str, shortest: int) -> str:
    value = text(name)
    if 0 < len(value) < shortest:
        raise WrongSetting(name, "is too short", f"Give {shortest} or more random characters")
    return value


def time_zone(name: str) -> str:
    from zoneinfo import ZoneInfo

    value = text(name, "UTC")
    try:
        if value != "UTC":
            ZoneInfo(value)
    except KeyError, ValueError, OSError:
        raise WrongSetting(
            name, f"is {value!r}, which is not a time zone", "Give one such as Europe/London"
        ) from None
    return value


def address(name: str, url: str, schemes: Sequence[str], example: str) -> SplitResult:
    remedy = f"Write it as {example}, percent-encoding any punctuation in a password"
    if not url.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise WrongSetting(name, f"does not start with {schemes[0]}://", f"Write it as {example}")
    try:
        parts = urlsplit(url)
        # PostgreSQL takes several hosts, each with a port.
        for host in parts.netloc.rpartition("@")[2].split(","):
            _port = urlsplit(f"//{host}").port
    except ValueError:
        raise WrongSetting(name, "has a host or port that cannot be read", remedy) from None
    if parts.fragment or "@" in parts.path:
        raise WrongSetting(name, "has a # or / where none belongs", remedy)
    return parts
