"""Makes and verifies the signatures of a Mars package (§3.11, §E.8)."""

from fixedpage.formats.mars.signing.signer import sign
from fixedpage.formats.mars.signing.verifier import verify

__all__ = ["sign", "verify"]
