"""From REDIS_URL to what Celery needs, which takes few options in an address and verifies no
certificate unless it is told to."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any
from urllib.parse import parse_qsl

from config.environment.paths import require_certificates
from config.environment.values import WrongSetting, address

_NAME, _EXAMPLE = "REDIS_URL", "redis://HOST:6379/0"
_TLS_PATHS = ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile")


@dataclass(frozen=True, slots=True)
class Broker:
    url: str
    options: dict[str, Any]
    tls: dict[str, Any] | None


def _seconds(value: str) -> float:
    if not 0 <= float(value) < inf:
        raise ValueError(value)
    return float(value)


def _timeout(value: str) -> float:
    """A socket with a timeout of 0 never connects."""
    if not _seconds(value):
        raise ValueError(value)
    return float(value)


def _switch(value: str) -> bool:
    return bool(("false", "true", "0", "1", "no", "yes").index(value.lower()) % 2)


_OPTIONS: dict[str, Callable[[str], object]] = {
    "socket_timeout": _timeout,
    "socket_connect_timeout": _timeout,
    "health_check_interval": _seconds,
    "socket_keepalive": _switch,
    "retry_on_timeout": _switch,
    "client_name": str,
}
_WANTED: dict[object, str] = {
    _switch: "true or false",
    _seconds: "a number of seconds, or 0 for never",
    _timeout: "a number of seconds above 0",
}


def broker(url: str, ca_file: str) -> Broker:
    parts = address(_NAME, url, ("redis", "rediss", "redis+socket"), _EXAMPLE)
    on_socket = parts.scheme == "redis+socket"
    host = parts.netloc.rpartition("@")[2]
    if ";" in url or "," in host or not (parts.path if on_socket else host):
        raise WrongSetting(
            _NAME, "must name one server", f"Write it as {_EXAMPLE}, with %3B for a semicolon"
        )
    given = dict(parse_qsl(parts.query))
    in_path = "" if on_socket else parts.path.strip("/")
    number = given.pop("db", given.pop("virtual_host", in_path or "0"))
    if not (number.isascii() and number.isdigit()):
        raise WrongSetting(_NAME, "has no number for its database", f"Write it as {_EXAMPLE}")
    if in_path not in ("", number):
        raise WrongSetting(_NAME, "has two numbers for its database", f"Write it as {_EXAMPLE}")
    tls = {name: given.pop(name) for name in list(given) if name.startswith("ssl_")}
    if tls and parts.scheme != "rediss":
        raise WrongSetting(_NAME, "has ssl_ options but no TLS", "Start it with rediss://")
    end = f"{parts.path}?virtual_host={number}" if on_socket else f"/{number}"
    return Broker(
        f"{parts.scheme}://{parts.netloc}{end}",
        {name: _option(name, value) for name, value in given.items()},
        _verifying(tls, ca_file) if parts.scheme == "rediss" else None,
    )


def _option(name: str, value: str) -> object:
    if name not in _OPTIONS:
        raise _unknown(name)
    try:
        return _OPTIONS[name](value)
    except ValueError:
        wanted = _WANTED[_OPTIONS[name]]
        raise WrongSetting(_NAME, f"has {name}={value}", f"Give {wanted}") from None


def _verifying(given: dict[str, str], ca_file: str) -> dict[str, Any]:
    required = given.pop("ssl_cert_reqs", "required").lower() in ("required", "cert_required")
    if not required or given.pop("ssl_check_hostname", "1").lower() not in ("true", "1", "yes"):
        raise WrongSetting(
            _NAME,
            "turns off the check of the server's certificate",
            "Remove ssl_cert_reqs and ssl_check_hostname. If a private authority signed the "
            "certificate, set DOVETAIL_CA_FILE to that authority's",
        )
    for name, path in given.items():
        if name not in _TLS_PATHS:
            raise _unknown(name)
        if not (path.startswith("/") and os.access(path, os.R_OK)):
            raise WrongSetting(
                _NAME, f"has {name}={path}", "Give the full path of one that this user can read"
            )
    if "ssl_ca_certs" in given:
        require_certificates(_NAME, given["ssl_ca_certs"])
    trusted = {"ssl_ca_certs": ca_file} if ca_file else {}
    return {**trusted, **given, "ssl_cert_reqs": "required", "ssl_check_hostname": True}


def _unknown(name: str) -> WrongSetting:
    known = ", ".join(["db", *_OPTIONS, *_TLS_PATHS])
    return WrongSetting(_NAME, f"has the unknown option {name!r}", f"Use only {known}")
