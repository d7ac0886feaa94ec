"""Tells whose request it is."""

import hashlib
import hmac
from collections.abc import Iterable

from pydantic import SecretStr

ANYONE = "anyone"
"""The owner of all runs while the service has no keys."""


class Keys:
    def __init__(self, keys: Iterable[SecretStr]) -> None:
        secrets = [key.get_secret_value().encode(errors="surrogateescape") for key in keys]
        self._owners = [(hashlib.sha256(secret).digest(), _stored_name(secret)) for secret in secrets]

    def __bool__(self) -> bool:
        return bool(self._owners)

    def owner(self, offered: str) -> str | None:
        """Takes the same time whichever key it is, and however nearly it matches."""
        digest = hashlib.sha256(offered.encode("latin-1")).digest()
        matches = [owner for known, owner in self._owners if hmac.compare_digest(known, digest)]
        return matches[0] if matches else None


def _stored_name(key: bytes) -> str:
    """Part of the stored format. It is slow, so that a copy of the store is little help in guessing keys."""
    return hashlib.pbkdf2_hmac("sha256", key, b"taktline owner", 20_000, 16).hex()
