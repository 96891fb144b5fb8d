"""Where an outgoing call may go: from a deployment only by https to a public address, from a laptop only to itself."""

import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from urllib3.exceptions import LocationParseError
from urllib3.util import parse_url

from shared.domain.errors import InvalidInput
from shared.runtime.settings import settings

_MAX_URL_LENGTH = 2000
_GLOBAL_UNICAST = ip_network("2000::/3")


@dataclass(frozen=True, slots=True)
class Destination:
    secure: bool
    host: str
    port: int
    target: str
    """The path and the query."""

    def addresses(self) -> list[str]:
        """Connect to these and not to the name, which could resolve differently a second time."""
        found = [str(info[4][0]) for info in socket.getaddrinfo(self.host, self.port, type=socket.SOCK_STREAM)]
        if not all(_is_allowed(ip_address(address)) for address in found):
            raise InvalidInput.at("url", _rule())
        return list(dict.fromkeys(found))


def destination(url: str, field: str = "url") -> Destination:
    """Refuses what can be refused without asking DNS, so it also serves to check a URL when it is set."""
    try:
        parts = parse_url(url)
        host = (parts.host or "").strip("[]")
        host.encode("idna")
    except (LocationParseError, UnicodeError):
        raise InvalidInput.at(field, "is not a valid URL") from None
    if parts.scheme not in ("http", "https") or not host or " " in host or len(url) > _MAX_URL_LENGTH:
        raise InvalidInput.at(field, f"must be like https://example.com/path, in at most {_MAX_URL_LENGTH} characters")
    if parts.auth:
        raise InvalidInput.at(field, "must not hold a user name or a password")
    secure = parts.scheme == "https"
    if not (_may_be_allowed(host) and (secure or settings().local)):
        raise InvalidInput.at(field, _rule())
    return Destination(secure, host, parts.port or (443 if secure else 80), parts.request_uri)


def is_out_of_reach(url: str) -> bool:
    """Whether a partner's fixed address is one that a local service leaves alone."""
    return settings().local and not _may_be_allowed(parse_url(url).host or "")


def _rule() -> str:
    if settings().local:
        return "must be on this machine (127.0.0.1 or localhost), because a local service calls nothing else"
    return "must be https, to a public address"


def _may_be_allowed(host: str) -> bool:
    try:
        return _is_allowed(ip_address(host))
    except ValueError:
        return (host == "localhost") is settings().local


def _is_allowed(address: IPv4Address | IPv6Address) -> bool:
    if settings().local:
        return address.is_loopback
    # Outside global unicast, and in 6to4, an IPv6 address can stand for a private IPv4 one.
    if isinstance(address, IPv6Address) and (address not in _GLOBAL_UNICAST or address.sixtofour):
        return False
    return address.is_global and not address.is_multicast
