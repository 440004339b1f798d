"""The mail server and the sender of the feeds' digest."""

from dataclasses import dataclass
from email.utils import parseaddr
from urllib.parse import unquote

from config.environment.values import WrongSetting, address, text

_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
_EXAMPLE = "smtp+tls://USER:PASSWORD@HOST:587"


@dataclass(frozen=True, slots=True)
class Server:
    scheme: str
    host: str
    port: int
    user: str
    password: str


def server(url: str) -> Server:
    parts = address("DOVETAIL_EMAIL_URL", url, tuple(_PORTS), _EXAMPLE)
    if not parts.hostname or "," in parts.netloc.rpartition("@")[2]:
        raise WrongSetting("DOVETAIL_EMAIL_URL", "must name one host", f"Write it as {_EXAMPLE}")
    if parts.query:
        raise WrongSetting("DOVETAIL_EMAIL_URL", "takes no options", f"For TLS, write {_EXAMPLE}")
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    return Server(parts.scheme, parts.hostname, parts.port or _PORTS[parts.scheme], user, password)


def sender(name: str) -> str:
    if not (value := text(name)):
        return "dovetail@localhost"
    mailbox, _at, domain = parseaddr(value)[1].rpartition("@")
    if not (mailbox and domain and value.isprintable()):
        raise WrongSetting(
            name,
            f"is {value!r}, which is not an e-mail address",
            "Write it as dovetail@library.example, or as Dovetail <dovetail@library.example>",
        )
    return value
