"""What whoever starts the server decides."""

from ipaddress import ip_address
from typing import NamedTuple

from fixedpage.limits import DEFAULT_LIMITS, Limits

MEGABYTE = 1 << 20


class Settings(NamedTuple):
    host: str = "127.0.0.1"
    port: int = 8977
    token: str | None = None
    allowed_hosts: tuple[str, ...] = ()
    """Further names by which clients may call the server."""
    jobs: int = 1
    max_requests: int = 32
    """How many may be uploading, waiting, converting or downloading at once."""
    max_files: int = 100
    max_upload_bytes: int = 256 * MEGABYTE
    timeout: float = 300.0
    """Seconds for each file."""
    memory_bytes: int = 2048 * MEGABYTE
    """For each worker."""
    limits: Limits = DEFAULT_LIMITS
    silence_seconds: float = 30.0
    """How long a client may send or take nothing."""
    transfer_seconds: float = 900.0
    """How long a whole upload or download may take."""


def is_loopback(host: str) -> bool:
    """Whether only this machine can be meant by a name or an address."""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
