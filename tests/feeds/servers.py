"""Real SFTP and FTP servers on loopback, each serving a folder that it may only read."""

import asyncio
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field

import asyncssh
from pyftpdlib import handlers
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer

USER, PASSWORD = "library", "pässword"


@dataclass
class Server:
    address: str = ""
    passwords: list = field(default_factory=list)
    downloads: list = field(default_factory=list)
    drops: int = 0
    """How many of the next downloads are cut off."""

    def drops_now(self):
        self.drops -= 1
        return self.drops >= 0


@contextmanager
def sftp_server(folder, client_key=None):
    server = Server()

    class Logins(asyncssh.SSHServer):
        def password_auth_supported(self):
            return True

        def validate_password(self, username, password):
            server.passwords.append(password)
            return (username, password) == (USER, PASSWORD)

        def public_key_auth_supported(self):
            return True

        def validate_public_key(self, username, key):
            return bool(client_key) and key.public_data == client_key.public_data

    class Files(asyncssh.SFTPServer):
        def __init__(self, channel):
            super().__init__(channel, chroot=bytes(folder))

        def open(self, path, flags, attributes):
            assert flags == asyncssh.FXF_READ
            server.downloads.append(path)
            return super().open(path, flags, attributes)

        def read(self, file, offset, size):
            if server.drops_now():
                self.connection.abort()
            return super().read(file, offset, size)

    async def listen():
        return await asyncssh.listen(
            "127.0.0.1", 0, server_factory=Logins, server_host_keys=[key], sftp_factory=Files
        )

    async def stop():
        listener.close()
        for task in asyncio.all_tasks() - {asyncio.current_task()}:
            task.cancel()
        await loop.shutdown_default_executor()

    key, loop = asyncssh.generate_private_key("ssh-ed25519"), asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    listener = asyncio.run_coroutine_threadsafe(listen(), loop).result()
    server.address = f"sftp://127.0.0.1:{listener.get_port()}/"
    server.fingerprint = key.get_fingerprint()
    server.use_key = lambda other: listener.update(server_host_keys=[other])
    try:
        yield server
    finally:
        asyncio.run_coroutine_threadsafe(stop(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@contextmanager
def ftp_server(folder, certificate=None, mlsd=True):
    server, base = Server(), handlers.TLS_FTPHandler if certificate else handlers.FTPHandler

    class Handler(base):
        authorizer = DummyAuthorizer()
        auth_failed_timeout = 0.001
        certfile, ssl_context = certificate, None
        tls_control_required = tls_data_required = True
        proto_cmds = {
            name: what for name, what in base.proto_cmds.items() if mlsd or name != "MLSD"
        }

        def ftp_PASS(self, line):  # noqa: N802
            server.passwords.append(line)
            return super().ftp_PASS(line)

        def ftp_RETR(self, file):  # noqa: N802
            server.downloads.append(file)
            return self.close() if server.drops_now() else super().ftp_RETR(file)

    Handler.authorizer.add_user(USER, PASSWORD, str(folder), perm="elr")
    listener, stop = FTPServer(("127.0.0.1", 0), Handler, ioloop=IOLoop()), threading.Event()
    server.address = f"ftp{'s' if certificate else ''}://127.0.0.1:{listener.address[1]}/"

    def serve():
        while not stop.is_set():
            listener.ioloop.loop(timeout=0.005, blocking=False)
        listener.close_all()

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    try:
        yield server
    finally:
        stop.set()
        thread.join()
