"""Believing the X-Forwarded headers of the proxies that are trusted, and of nobody else.

waitress trusts one address only. And a proxy that is not believed makes every page redirect to
itself, which nobody could trace without a line in the log.
"""

import logging
from collections.abc import Iterable
from functools import lru_cache
from ipaddress import ip_address
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from waitress.proxy_headers import proxy_headers_middleware

from config.environment import web

logger = logging.getLogger(__name__)

HEADERS = {"x-forwarded-for", "x-forwarded-host", "x-forwarded-proto"}

_UNTRUSTED = (
    "A request came through a proxy at %s, which is not trusted, so nobody can sign in that way. "
    "If the proxy is yours, add its address to DOVETAIL_HTTPS_PROXY."
)
_UNMARKED = (
    "A request from %s had no X-Forwarded-Proto, and was redirected to HTTPS. If that is your "
    "proxy, have it send the header and name it in DOVETAIL_HTTPS_PROXY, or it will loop."
)


def behind_proxies(application: WSGIApplication) -> WSGIApplication:
    networks = web.proxies(settings.DOVETAIL_HTTPS_PROXY)
    believing = proxy_headers_middleware(application, "*", trusted_proxy_headers=HEADERS)
    doubting = proxy_headers_middleware(application)

    @lru_cache(maxsize=1000)
    def warn_once(message: str, peer: str) -> None:
        logger.warning(message, peer)

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        peer, claimed = environ["REMOTE_ADDR"], environ.get("HTTP_X_FORWARDED_PROTO")
        trusted = any(ip_address(peer) in network for network in networks)
        if environ["wsgi.url_scheme"] == "http" and environ["PATH_INFO"] != "/healthz":
            if claimed == "https" and not trusted:
                warn_once(_UNTRUSTED, peer)
                if networks:
                    start_response("403 Forbidden", [("Content-Type", "text/plain")])
                    return [b"This proxy is not in DOVETAIL_HTTPS_PROXY. See Dovetail's log.\n"]
            elif networks and not claimed:
                warn_once(_UNMARKED, peer)
        return (believing if trusted else doubting)(environ, start_response)

    return answer
