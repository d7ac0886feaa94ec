"""The settings of every role. Each is the environment variable TAKTLINE_ and its name in capitals."""

import base64
import os
import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    Field,
    HttpUrl,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveInt,
    SecretBytes,
    SecretStr,
    ValidationInfo,
    field_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict
from redis import Redis, RedisError

from solvers.core.search.shared_state import DEFAULT_MEMORY
from solvers.core.values.limits import Limits
from workers import callback_urls

PREFIX = "TAKTLINE_"
DEFAULT_PORT = 8000
EMBEDDED_MARK = "#embedded"
"""Ends the URL that `taktline serve` gives its processes for its own store."""


class CannotStart(Exception):
    """Its message tells the operator what to change."""


def _data_home() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share"), "taktline")


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in text.split(",") if entry.strip()]


class Settings(BaseSettings, Limits):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, hide_input_in_errors=True)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = DEFAULT_PORT
    api_keys: Annotated[list[SecretStr], NoDecode] = []
    named_api_keys: Annotated[list[tuple[str, SecretStr]], NoDecode] = []
    allow_anonymous: bool = False
    allowed_hosts: Annotated[list[str], NoDecode] = []
    public_url: HttpUrl | None = None
    stall_seconds: Annotated[float, Field(gt=0, le=3600)] = 20

    callback_urls: Annotated[list[HttpUrl], NoDecode] = []
    callback_secret: Annotated[list[SecretBytes], NoDecode] = []

    redis_url: SecretStr | None = None
    data_dir: Path = Field(default_factory=_data_home)
    store_memory_bytes: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    purge_seconds: Annotated[float, Field(ge=1, le=1e10)] | None = None

    workers: Annotated[int, Field(ge=0, le=1024)] | None = None
    threads: Annotated[int, Field(ge=1, le=1024)] | None = None
    lease_seconds: Annotated[float, Field(ge=1, le=3600)] = 10
    max_attempts: PositiveInt = 5

    max_body_bytes: PositiveInt = 32 * 2**20
    max_workbook_bytes: PositiveInt = 128 * 2**20
    max_wait_seconds: NonNegativeFloat = 60
    max_queued_runs: NonNegativeInt = 1_000
    max_running_runs: PositiveInt | None = None
    max_helper_seconds: Annotated[float, Field(gt=0, le=1e6)] = 180
    max_helper_memory_bytes: Annotated[int, Field(ge=2**28)] = 2 * 2**30
    max_run_memory_bytes: Annotated[int, Field(ge=2**26)] = DEFAULT_MEMORY
    retention_seconds: Annotated[float, Field(gt=0, le=1e10)] = 7 * 24 * 3600

    log_format: Literal["auto", "json", "text"] = "auto"

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split(cls, keys: Any) -> Any:
        if not isinstance(keys, str):
            return keys
        if found := _entries(keys):
            return found
        raise ValueError("it is set but holds no key")

    @field_validator("named_api_keys", mode="before")
    @classmethod
    def _split_named(cls, keys: Any) -> Any:
        """Names have a setting of their own, since an unnamed key may itself hold `=` or `:`."""
        if not isinstance(keys, str):
            return keys
        found = [re.fullmatch(r"([A-Za-z0-9_.-]{1,64})\s*=\s*([^=].*)", entry) for entry in _entries(keys)]
        if not found or not all(found):
            raise ValueError(
                "it should look like erp=KEY,mes=KEY. A name has up to 64 letters, digits, _ . -"
            )
        return [entry.groups() for entry in found if entry]

    @field_validator("named_api_keys")
    @classmethod
    def _one_name_each(cls, keys: list[tuple[str, SecretStr]]) -> list[tuple[str, SecretStr]]:
        if len({key for _, key in keys}) < len(set(keys)):
            raise ValueError("one key has two names")
        return keys

    @field_validator("callback_urls", mode="before")
    @classmethod
    def _prefixes(cls, prefixes: Any) -> Any:
        if not isinstance(prefixes, str):
            return prefixes
        found = [
            None if re.search(r"[*?#]", text) else callback_urls.parsed(text) for text in _entries(prefixes)
        ]
        if not all(found):
            raise ValueError(
                "it should list addresses like https://erp.example.com/hooks, with no user, query or *"
            )
        return found

    @field_validator("callback_secret", mode="before")
    @classmethod
    def _decoded_secrets(cls, secrets: Any, info: ValidationInfo) -> Any:
        advice = "whsec_ and then random bytes in Base64, as from `echo whsec_$(openssl rand -base64 32)`"
        if isinstance(secrets, str):
            try:
                codes = [secret.removeprefix("whsec_") for secret in _entries(secrets)]
                secrets = [base64.b64decode(code + "=" * (-len(code) % 4), validate=True) for code in codes]
            except ValueError:
                secrets = [b""]
        if not all(secrets):
            raise ValueError(f"it should be {advice}")
        if info.data.get("callback_urls") and not secrets:
            raise ValueError(f"callbacks need it. Set it to {advice}")
        return secrets

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _host_names(cls, hosts: Any) -> Any:
        """As a browser sends them: in small letters, and in Punycode."""
        if not isinstance(hosts, str):
            return hosts
        names = []
        for host in _entries(hosts):
            try:
                name = None if re.search(r"[/*@?#]", host) else HttpUrl(f"http://{host}").host
            except ValueError:
                name = None
            if not name:
                raise ValueError("it should list whole names, as in plan.example.com,192.0.2.7,[2001:db8::7]")
            names.append(name.rstrip("."))
        return names

    @field_validator("public_url")
    @classmethod
    def _plain(cls, url: HttpUrl | None) -> HttpUrl | None:
        if url and not re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w.~-]+)*/?", str(url), re.ASCII):
            raise ValueError(
                "it should look like https://example.com/taktline, with no user, query or escapes"
            )
        return url

    @field_validator("port", mode="before")
    @classmethod
    def _not_a_service_link(cls, port: Any) -> Any:
        """Kubernetes sets TAKTLINE_PORT=tcp://… in each pod near a Service that is named taktline."""
        return DEFAULT_PORT if str(port).startswith("tcp://") else port

    @field_validator("redis_url")
    @classmethod
    def _readable(cls, url: SecretStr | None) -> SecretStr | None:
        try:
            if url is not None:
                # Options that the library does not know show only in a connection, which stays closed here.
                Redis.from_url(url.get_secret_value()).connection_pool.make_connection()
        except (ValueError, TypeError, RedisError):
            # The library's own message may quote a piece of the password.
            raise ValueError(
                "it should look like redis://:PASSWORD@HOST:6379/0, or rediss:// for TLS"
            ) from None
        return url

    @property
    def has_keys(self) -> bool:
        return bool(self.api_keys or self.named_api_keys)

    @property
    def has_several_owners(self) -> bool:
        """Keys with one name are one owner."""
        unnamed = set(self.api_keys) - {key for _, key in self.named_api_keys}
        return len(unnamed) + len({name for name, _ in self.named_api_keys}) > 1

    @property
    def store_is_embedded(self) -> bool:
        url = self.redis_url.get_secret_value() if self.redis_url else ""
        return url.startswith("unix:") and url.endswith(EMBEDDED_MARK)

    @property
    def limits(self) -> Limits:
        """The request limits alone, with no secrets beside them."""
        return Limits.model_construct(**{name: getattr(self, name) for name in Limits.model_fields})
