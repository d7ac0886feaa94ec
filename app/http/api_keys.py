"""Tells whose request it is."""

import hashlib
import hmac

from pydantic import SecretStr

from workers.settings import Settings

ANYONE = "anyone"
"""The owner of all runs while the service has no keys."""


class Keys:
    """The owner of a named key's runs is its name, and that of an unnamed key's is a hash of the key."""

    def __init__(self, settings: Settings) -> None:
        named = {_bytes(key): f"name.{name}" for name, key in settings.named_api_keys}
        owners = {secret: _unnamed_owner(secret) for secret in map(_bytes, settings.api_keys)} | named
        self._owners = [(hashlib.sha256(secret).digest(), owner) for secret, owner in owners.items()]
        self.heirs = {_unnamed_owner(secret): owner for secret, owner in named.items()}
        """Who gets the runs that a key made before it had a name."""

    def __bool__(self) -> bool:
        return bool(self._owners)

    def owner(self, offered: str) -> str | None:
        """Takes the same time whichever key it is, and however nearly it matches."""
        digest = hashlib.sha256(offered.encode("latin-1")).digest()
        matches = [owner for known, owner in self._owners if hmac.compare_digest(known, digest)]
        return matches[0] if matches else None


def _bytes(key: SecretStr) -> bytes:
    return key.get_secret_value().encode(errors="surrogateescape")


def _unnamed_owner(key: bytes) -> str:
    """Part of the stored format. It is slow, so that a copy of the store is little help in guessing keys."""
    return hashlib.pbkdf2_hmac("sha256", key, b"taktline owner", 20_000, 16).hex()
