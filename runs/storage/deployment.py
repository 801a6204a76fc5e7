"""What an operator sets through the environment. This module is light, as the launcher reads it."""

import ipaddress
import math
import os
import re
from dataclasses import dataclass, field
from typing import Self

from estimation.errors import InputError

TOKEN = "STRESSBOARD_TOKEN"
_SHORTEST_TOKEN = 16
_DEFAULT_GIGABYTES = 20.0
Network = ipaddress.IPv4Network | ipaddress.IPv6Network


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _text(name: str) -> str:
    return os.environ.get(f"STRESSBOARD_{name}", "").strip()


def _words(name: str) -> list[str]:
    return _text(name).replace(",", " ").split()


def _wrong(name: str, requirement: str) -> InputError:
    return InputError(f"STRESSBOARD_{name} must {requirement}. Correct it, or unset it.")


def store_limit() -> float:
    """Give the most bytes that all stored runs together may take."""
    try:
        gigabytes = float(_text("STORE_GB") or _DEFAULT_GIGABYTES)
    except ValueError:
        gigabytes = math.nan
    if not gigabytes > 0:
        raise _wrong("STORE_GB", "be a positive number of gigabytes")
    return 1e9 * gigabytes


@dataclass(frozen=True)
class Access:
    token: str = field(default="", repr=False)
    trusted_header: str = ""
    proxies: tuple[Network, ...] = ()
    hosts: tuple[str, ...] = ()
    prefix: str = "/"

    @classmethod
    def from_environment(cls) -> Self:
        token, header, prefix = _text("TOKEN"), _text("TRUSTED_HEADER"), _text("PREFIX").strip("/")
        if token and not re.fullmatch(rf"[\w.~-]{{{_SHORTEST_TOKEN},}}", token, re.ASCII):
            raise _wrong("TOKEN", f"have {_SHORTEST_TOKEN} or more letters, digits or hyphens")
        if not re.fullmatch(r"[A-Za-z0-9-]*", header):
            raise _wrong("TRUSTED_HEADER", "be a header's name, such as X-Forwarded-User")
        if not re.fullmatch(r"([\w-]+(/[\w-]+)*)?", prefix, re.ASCII):
            raise _wrong("PREFIX", "be a plain path, such as /stress")
        try:
            proxies = tuple(ipaddress.ip_network(word) for word in _words("TRUSTED_PROXIES"))
        except ValueError:
            raise _wrong("TRUSTED_PROXIES", "list addresses or networks, as in 10.0.0.5") from None
        if header and not proxies:
            raise InputError(
                "Anyone could send the header that STRESSBOARD_TRUSTED_HEADER names. Set "
                "STRESSBOARD_TRUSTED_PROXIES to the sign-on proxy's address."
            )
        hosts = tuple(word.lower().split(":")[0] for word in _words("ALLOWED_HOSTS"))
        return cls(token, header, proxies, hosts, f"/{prefix}/" if prefix else "/")

    @property
    def demands_sign_in(self) -> bool:
        return bool(self.token or self.trusted_header)
