"""SFTP. No secret is sent until the server has shown the host key that was confirmed."""

import io
import posixpath
import stat
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import unquote, urlsplit

import paramiko
from django.conf import settings

from core.remote.errors import RemoteError, Untrusted
from feeds.transports.interface import BLOCK, RemoteFile, Transport, Write, moment, not_readable
from records.messages import Message


class UnknownHostKey(Untrusted):
    def __init__(self, message: str, offered: str) -> None:
        super().__init__(message)
        self.offered = offered


class Sftp(Transport):
    failures = (OSError, EOFError, UnicodeError, paramiko.SSHException, paramiko.SFTPError)

    _session: paramiko.Transport | None = None
    _client: paramiko.SFTPClient | None = None

    def entries(self, folder: str) -> Iterator[RemoteFile]:
        client, path = self._connected(), self._path(folder)
        try:
            listed = client.listdir_attr(path)
        except FileNotFoundError, PermissionError:
            raise self.no_folder(folder) from None
        for entry in listed:
            name, facts = entry.filename, entry
            if stat.S_ISLNK(entry.st_mode or 0) and "/" not in name:
                with suppress(FileNotFoundError, PermissionError):
                    facts = client.stat(posixpath.join(path, name))
            if facts.st_mode is None or stat.S_ISREG(facts.st_mode):
                yield RemoteFile(folder, name, facts.st_size or 0, moment(facts.st_mtime))

    def read(self, file: RemoteFile, write: Write) -> None:
        client = self._connected()
        try:
            remote = client.open(posixpath.join(self._path(file.folder), file.name), "rb")
        except PermissionError:
            raise not_readable() from None
        with remote:
            remote.prefetch(file.size, max_concurrent_requests=64)
            while block := remote.read(BLOCK):
                write(block)

    def close(self) -> None:
        if self._session:
            self._session.close()
        self._session = self._client = None
        super().close()

    def broken(self, error: Exception) -> RemoteError:
        if isinstance(error, UnicodeError):
            return RemoteError(
                Message(
                    "%(place)s lists a name that is not UTF-8. Ask the vendor to rename the file.",
                    place=self.feed.place,
                )
            )
        if isinstance(error, paramiko.ssh_exception.IncompatiblePeer):
            return RemoteError(
                Message(
                    "%(place)s offers only outdated encryption. Ask the vendor to update it.",
                    place=self.feed.place,
                )
            )
        return super().broken(error)

    def _path(self, folder: str) -> str:
        path = posixpath.join(unquote(urlsplit(self.feed.address).path), folder)
        return posixpath.normpath(path.removeprefix("/~/"))

    def _connected(self) -> paramiko.SFTPClient:
        if self._client is None:
            address = urlsplit(self.feed.address)
            line = self.dial(address.hostname or "", address.port or 22)
            session = self._session = paramiko.Transport(line)
            # A server has keys of several types, and may gain one that we would otherwise prefer.
            options, pinned = session.get_security_options(), self.feed.host_key.partition(" ")[0]
            pinned = "rsa-sha2" if pinned == "ssh-rsa" else pinned
            options.key_types = sorted(options.key_types, key=lambda k: not k.startswith(pinned))
            session.start_client(timeout=settings.DOVETAIL_REPLY_SECONDS)
            self._check_key(session.get_remote_server_key())
            self._sign_in(session)
            channel = session.open_session(timeout=settings.DOVETAIL_REPLY_SECONDS)
            channel.settimeout(settings.DOVETAIL_REPLY_SECONDS)
            channel.invoke_subsystem("sftp")
            self._client = paramiko.SFTPClient(channel)
        return self._client

    def _check_key(self, key: paramiko.PKey) -> None:
        offered = f"{key.get_name()} {key.fingerprint}"
        if offered == self.feed.host_key:
            return
        if self.feed.host_key:
            message = Message(
                "The host key of %(place)s has changed to %(key)s, so no secret was sent. If the "
                "vendor says that it is theirs, an administrator confirms it on the feed's page.",
                place=self.feed.place,
                key=key.fingerprint,
            )
        else:
            message = Message(
                "%(place)s has the host key %(key)s. An administrator compares it with the one "
                "that the vendor gives, and confirms it on the feed's page.",
                place=self.feed.place,
                key=key.fingerprint,
            )
        raise UnknownHostKey(message, offered)

    def _sign_in(self, session: paramiko.Transport) -> None:
        secret = self.feed.secret
        try:
            if key := private_key(secret):
                session.auth_publickey(self.feed.username, key)
            else:
                session.auth_password(self.feed.username, secret)
        except paramiko.AuthenticationException:
            raise self.login_refused() from None
        if not session.is_authenticated():
            raise self.login_refused()


def private_key(secret: str) -> paramiko.PKey | None:
    for kind in (paramiko.Ed25519Key, paramiko.ECDSAKey, paramiko.RSAKey):
        with suppress(paramiko.SSHException, ValueError, IndexError):
            return kind.from_private_key(io.StringIO(secret))
    return None
