"""One exchange with a server, cut off at a deadline.

requests times each read, so a server that drips a byte at a time could hold it for ever. Nor does
it tell whether a failed request had left. Both need the socket, which these connections hand over.
"""

import socket
import ssl
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cached_property
from typing import Any

from django.conf import settings
from requests.adapters import HTTPAdapter
from urllib3 import HTTPConnectionPool, HTTPSConnectionPool
from urllib3.connection import HTTPConnection, HTTPSConnection

from core.remote.errors import Untrusted
from records.messages import Message


class Exchange:
    def __init__(self) -> None:
        self.socket: socket.socket | None = None
        self.overdue = False

    @property
    def sent(self) -> bool:
        return self.socket is not None

    def cut_off(self) -> None:
        self.overdue = True
        if self.socket:
            with suppress(OSError):
                # A TLS socket's own method would discard state that the reader is using.
                socket.socket.shutdown(self.socket, socket.SHUT_RDWR)


_current: ContextVar[Exchange] = ContextVar("exchange")


@contextmanager
def limited_to(seconds: float) -> Iterator[Exchange]:
    exchange = Exchange()
    timer = threading.Timer(seconds, exchange.cut_off)
    timer.daemon = True
    token = _current.set(exchange)
    timer.start()
    try:
        yield exchange
    finally:
        timer.cancel()
        timer.join()
        _current.reset(token)


class _Plain(HTTPConnection):
    def request(self, *args: Any, **kwargs: Any) -> None:
        if self.sock is None:
            self.connect()
        exchange = _current.get()
        exchange.socket = self.sock
        if exchange.overdue:
            exchange.cut_off()
        super().request(*args, **kwargs)


class _Secure(_Plain, HTTPSConnection):
    pass


class _PlainPool(HTTPConnectionPool):
    ConnectionCls = _Plain


class _SecurePool(HTTPSConnectionPool):
    ConnectionCls = _Secure


_POOLS = {"http": _PlainPool, "https": _SecurePool}


class Adapter(HTTPAdapter):
    """Used without a session, which would add .netrc passwords and read redirects unbounded."""

    def init_poolmanager(self, *args: Any, **kwargs: Any) -> None:
        super().init_poolmanager(*args, **kwargs)
        self.poolmanager.pool_classes_by_scheme = _POOLS

    def proxy_manager_for(self, *args: Any, **kwargs: Any) -> Any:
        manager = super().proxy_manager_for(*args, **kwargs)
        manager.pool_classes_by_scheme = _POOLS
        return manager

    def build_connection_pool_key_attributes(self, *args: Any, **kwargs: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*args, **kwargs)
        return host, {**pool, "ssl_context": self._trust} if host["scheme"] == "https" else pool

    @cached_property
    def _trust(self) -> ssl.SSLContext:
        return trusted_authorities()


def trusted_authorities() -> ssl.SSLContext:
    """A private authority is trusted beside the public ones, which vendors' servers need."""
    context = ssl.create_default_context()
    if settings.DOVETAIL_CA_FILE:
        try:
            context.load_verify_locations(settings.DOVETAIL_CA_FILE)
        except OSError:
            raise Untrusted(
                Message("DOVETAIL_CA_FILE does not name a readable file of PEM certificates.")
            ) from None
    return context
