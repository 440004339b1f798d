"""The HTTP server, and the faults that can be arranged in it."""

import json
import re
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.ils.koha.standin import item_routes, marcxml, routes  # noqa: F401

LOST_REPLY, LOST_REQUEST, EXPIRED = "lost-reply", "lost-request", "expired"


@dataclass
class Fault:
    effect: object
    pattern: str
    skip: int
    times: int


class Server(ThreadingHTTPServer):
    def __init__(self, koha, port=0, *, verbose=False):
        super().__init__(("127.0.0.1", port), Handler)
        self.url, self.verbose = f"http://127.0.0.1:{self.server_port}", verbose
        self.reset(koha)

    def reset(self, koha):
        self.koha, self.faults, self.requests = koha, [], []

    def arrange(self, effect, pattern="", *, skip=0, times=1):
        """Strike the requests whose "METHOD /path" matches, after letting `skip` of them pass.

        `effect` is LOST_REPLY, LOST_REQUEST, EXPIRED, a status, or a function to call first.
        """
        self.faults.append(Fault(effect, pattern, skip, times))

    def effect_on(self, request):
        for fault in self.faults:
            if fault.times and re.match(fault.pattern, f"{request.method} {request.path}"):
                fault.skip -= 1
                if fault.skip < 0:
                    fault.times -= 1
                    return fault.effect
        return None

    @property
    def writes(self):
        made = (r for r in self.requests if r.method != "GET" and r.path != "/oauth/token")
        return [f"{request.method} {request.path}" for request in made]


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def answer(self):
        address = urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        path = address.path.removeprefix("/api/v1")
        with self.server.koha.lock:
            if path == address.path:
                reply = self._outside_the_api(path, query)
            else:
                reply = self._reply(routes.Request(self.command, path, query, self.headers, body))
        if reply is None:
            self.close_connection = True
        else:
            self._send(*reply)

    do_GET = do_POST = do_PUT = do_DELETE = answer  # noqa: N815

    def _reply(self, request):
        koha, effect = self.server.koha, self.server.effect_on(request)
        self.server.requests.append(request)
        if effect == LOST_REQUEST:
            return None
        if isinstance(effect, int):
            return effect, {"error": "Under maintenance"}, {"Retry-After": "0"}
        if effect == EXPIRED:
            koha.tokens.clear()
        elif callable(effect):
            effect()
        reply = routes.respond(koha, request)
        return None if effect == LOST_REPLY else reply

    def _outside_the_api(self, path, query):
        if path == "/standin/export":
            return 200, marcxml.collection(self.server.koha.export())
        if path == "/standin/fault":
            effect = query.get("effect", LOST_REPLY)
            counts = {name: int(query[name]) for name in ("skip", "times") if name in query}
            effect = int(effect) if effect.isdigit() else effect
            self.server.arrange(effect, query.get("on", ""), **counts)
            return 200, {"arranged": effect}
        return 404, b"<html><body>Sorry, the requested page is not available</body></html>"

    def _send(self, status, body, headers=()):
        is_xml = isinstance(body, bytes)
        body = body if is_xml else json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Type", routes.XML if is_xml else routes.JSON)
        self.send_header("Content-Length", str(len(body)))
        for name, value in dict(headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def date_time_string(self, timestamp=None):
        return formatdate(self.server.koha.now().timestamp(), usegmt=True)

    def log_message(self, format, *args):
        if self.server.verbose:
            super().log_message(format, *args)


@contextmanager
def serving(koha, port=0):
    with Server(koha, port) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
