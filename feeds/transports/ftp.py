"""FTP, and FTPS by AUTH TLS with a verified certificate."""

import ftplib
import posixpath
import socket
import ssl
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from urllib.parse import unquote, urlsplit

from django.conf import settings

from core.remote.errors import RemoteError, Untrusted
from core.remote.transport import trusted_authorities
from feeds.transports.interface import BLOCK, RemoteFile, Transport, Write, is_plain, not_readable
from records.messages import Message

# It carries any bytes unharmed, whatever the server's names are in.
WIRE = "latin-1"


class _Client(ftplib.FTP_TLS):
    sockets: list[socket.socket]

    def ntransfercmd(
        self, cmd: str, rest: int | str | None = None
    ) -> tuple[socket.socket, int | None]:
        line, size = ftplib.FTP.ntransfercmd(self, cmd, rest)
        if isinstance(self.sock, ssl.SSLSocket):
            # Many servers insist that a transfer resume the control connection's TLS session.
            line = self.context.wrap_socket(
                line, server_hostname=self.host, session=self.sock.session
            )
        self.sockets.append(line)
        return line, size


class Ftp(Transport):
    failures = (OSError, EOFError, ftplib.Error)

    _client: _Client | None = None
    _home = "/"

    def entries(self, folder: str) -> Iterator[RemoteFile]:
        client = self._in_folder(folder)
        try:
            listed = list(client.mlsd())
        except ftplib.error_perm:
            listed = list(_asked_one_by_one(client))
        for name, facts in listed:
            if facts.get("type", "file").lower() == "file":
                size = facts.get("size", "")
                modified = _moment(facts.get("modify", ""))
                yield RemoteFile(
                    folder, _text(name), int(size) if size.isdecimal() else 0, modified
                )

    def read(self, file: RemoteFile, write: Write) -> None:
        client = self._in_folder(file.folder)
        # A name that was not UTF-8 has been shown as Latin-1.
        spellings = [_wire(file.name), *([file.name] if max(file.name) <= "\xff" else [])]
        for name in dict.fromkeys(spellings):
            with suppress(ftplib.error_perm):
                client.retrbinary(f"RETR {name}", write, BLOCK)
                return
        raise not_readable()

    def close(self) -> None:
        if self._client:
            self._client.close()
        self._client = None
        super().close()

    def broken(self, error: Exception) -> RemoteError:
        if isinstance(error, ssl.SSLCertVerificationError):
            return Untrusted(
                Message(
                    "The certificate of %(place)s cannot be verified: %(cause)s. If your own "
                    "authority signed it, set DOVETAIL_CA_FILE to that authority's certificate.",
                    place=self.feed.place,
                    cause=error.verify_message.rstrip("."),
                )
            )
        return super().broken(error)

    def _in_folder(self, folder: str) -> _Client:
        client = self._client or self._connect()
        path = unquote(urlsplit(self.feed.address).path).removeprefix("/~/")
        try:
            client.cwd(posixpath.join(self._home, _wire(path), _wire(folder)))
        except ftplib.error_perm:
            raise self.no_folder(folder) from None
        return client

    def _connect(self) -> _Client:
        address, secure = urlsplit(self.feed.address), self.feed.scheme == "ftps"
        client = self._client = _Client(
            context=trusted_authorities(), timeout=settings.DOVETAIL_REPLY_SECONDS, encoding=WIRE
        )
        client.sockets = self.sockets
        # As `connect` does, but with a socket that the time limit can reach from the start.
        client.host = address.hostname or ""
        line = client.sock = self.dial(client.host, address.port or 21)
        line.settimeout(settings.DOVETAIL_REPLY_SECONDS)
        self.sockets.append(line.dup())
        client.af, client.file = line.family, line.makefile("r", encoding=WIRE)
        client.getresp()
        if secure:
            try:
                client.auth()
            except ftplib.error_perm:
                raise Untrusted(
                    Message(
                        "%(place)s does not offer TLS, so no secret was sent. "
                        "Ask the vendor for SFTP.",
                        place=self.feed.place,
                    )
                ) from None
        try:
            client.login(_wire(self.feed.username), _wire(self.feed.secret), secure=False)
        except ftplib.error_perm:
            raise self.login_refused() from None
        if secure:
            client.prot_p()
        self._home = client.pwd()
        return client


def _asked_one_by_one(client: _Client) -> Iterator[tuple[str, dict[str, str]]]:
    """For servers without MLSD."""
    try:
        names = client.nlst()
    except (ftplib.error_perm, ftplib.error_temp) as error:
        if str(error)[:3] not in ("450", "550"):  # how some say that the folder is empty
            raise
        names = []
    client.voidcmd("TYPE I")
    for name in (each.removeprefix("./") for each in names):
        facts = {}
        if is_plain(_text(name)):
            try:
                facts["size"] = client.sendcmd(f"SIZE {name}")[4:].strip()
            except ftplib.error_perm as error:
                if str(error).startswith("550"):  # a folder
                    continue
                raise RemoteError(
                    Message(
                        "The server does not tell the size of its files. Ask the vendor for SFTP."
                    )
                ) from None
            with suppress(ftplib.error_perm):
                facts["modify"] = client.sendcmd(f"MDTM {name}")[4:]
        if name not in (".", ".."):
            yield name, facts


def _moment(text: str) -> datetime | None:
    try:
        return datetime.strptime(text[:14], "%Y%m%d%H%M%S").replace(tzinfo=UTC)
    except ValueError:
        return None


def _wire(text: str) -> str:
    return text.encode().decode(WIRE)


def _text(wire: str) -> str:
    try:
        return wire.encode(WIRE).decode()
    except UnicodeError:
        return wire
