"""The mail server and the sender of the feeds' digest."""

from email.utils import parseaddr, quote
from typing import Any
from urllib.parse import unquote

from config.environment.values import WrongSetting, address, text

_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
_EXAMPLE = "smtp+tls://USER:PASSWORD@HOST:587"


def mailer(url: str) -> dict[str, Any]:
    """An entry of `MAILERS`. Without a URL nothing is sent, but Django still wants a host."""
    return {
        "BACKEND": "django.core.mail.backends.smtp.EmailBackend",
        "OPTIONS": {"timeout": 60, **_server(url or "smtp://localhost")},
    }


def _server(url: str) -> dict[str, Any]:
    parts = address("DOVETAIL_EMAIL_URL", url, tuple(_PORTS), _EXAMPLE)
    if not parts.hostname or "," in parts.netloc.rpartition("@")[2]:
        raise WrongSetting("DOVETAIL_EMAIL_URL", "must name one host", f"Write it as {_EXAMPLE}")
    if parts.query:
        raise WrongSetting("DOVETAIL_EMAIL_URL", "takes no options", f"For TLS, write {_EXAMPLE}")
    return {
        "host": parts.hostname,
        "port": parts.port or _PORTS[parts.scheme],
        "username": unquote(parts.username or ""),
        "password": unquote(parts.password or ""),
        "use_tls": parts.scheme == "smtp+tls",
        "use_ssl": parts.scheme == "smtp+ssl",
    }


def sender(name: str) -> str:
    if not (value := text(name)):
        return "dovetail@localhost"
    shown, bare = parseaddr(value)
    mailbox, _at, domain = bare.rpartition("@")
    if not (mailbox and domain and value.isprintable()):
        raise WrongSetting(
            name,
            f"is {value!r}, which is not an e-mail address",
            "Write it as dovetail@library.example, or as Dovetail <dovetail@library.example>",
        )
    # Django refuses a name such as St. Mary's unless it is quoted.
    return f'"{quote(shown)}" <{bare}>' if shown else bare
