"""The site's names, its address, and the proxies in front of it."""

import re
from ipaddress import IPv4Network, IPv6Network, ip_network

from config.environment.values import WrongSetting, address, listed, text

_HOST = r"\*|[a-z0-9.-]+|\[[a-f0-9]*:[a-f0-9.:]+\]"
_NAMED_RANGES = {"localhost": ["127.0.0.1", "::1"], "*": ["0.0.0.0/0", "::/0"]}


def hosts(name: str) -> list[str]:
    names = listed(text(name))
    for host in names:
        if not re.fullmatch(_HOST, host.lower()):
            raise WrongSetting(
                name,
                f"has {host!r}, which is not a host name",
                "Give names such as dovetail.library.example, separated by commas, with no "
                "https:// and no port, and put an IPv6 address in [brackets]",
            )
    return names


def site_url(name: str) -> str:
    url, example = text(name).rstrip("/"), "https://dovetail.library.example"
    if url:
        parts = address(name, url, ("https", "http"), example)
        if not parts.hostname or parts.query or " " in url:
            raise WrongSetting(name, "is not the address of a site", f"Write it as {example}")
    return url


def proxies(setting: str) -> list[IPv4Network | IPv6Network]:
    """No other name is looked up: whoever could change the answer would be trusted."""
    networks = []
    for entry in listed(setting):
        try:
            networks += [
                ip_network(each.strip("[]"), strict=False)
                for each in _NAMED_RANGES.get(entry.lower(), [entry])
            ]
        except ValueError:
            raise WrongSetting(
                "DOVETAIL_HTTPS_PROXY",
                f"has {entry!r}, which is not an IP address or a range",
                "Give the address that the proxy connects from, such as 127.0.0.1, localhost or "
                "10.0.0.0/24, with no port",
            ) from None
    return networks
