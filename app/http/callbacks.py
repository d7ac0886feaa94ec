"""Posts each ended Run to its `callback_url`, signed as Standard Webhooks describes."""

import asyncio
import base64
import hmac
import logging
import ssl
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import httpx
from pydantic import SecretBytes
from redis import RedisError

from app.http.run_watches import within
from solvers.core.values.faults import Fault, Refusal
from workers import callback_urls
from workers.logs import log
from workers.settings import Settings
from workers.store.outbox import Outbox
from workers.store.run_fields import Callback, StoredRun
from workers.store.runs import Store

_LOOK_EVERY = 0.25
_AT_ONCE_FOR_AN_OWNER = 16
_FIRST_TIMEOUT, _LATER_TIMEOUT = 8, 30
"""In seconds. The first is short, so that a receiver that hangs is also tried again within 10 s."""
_FIRST_PAUSE, _PAUSE_GROWTH, _LONGEST_PAUSE = 1, 3, 3_600
_KEEP_TRYING = timedelta(days=1)


def require_allowed(url: str, settings: Settings) -> None:
    """Raises Refusal. It makes no connection."""
    if callback_urls.allowed(url, settings.callback_urls):
        return
    if not settings.callback_urls:
        detail = "Callbacks are off. The operator can allow addresses in TAKTLINE_CALLBACK_URLS."
    elif callback_urls.parsed(url):
        detail = (
            "callback_url is not under any address that the operator has allowed in TAKTLINE_CALLBACK_URLS."
        )
    else:
        detail = (
            "callback_url must be an http or https address with no user, space, backslash or encoded `..`."
        )
    raise Refusal(Fault(("callback_url",), detail))


def signed_headers(
    secrets: Iterable[SecretBytes], message_id: str, timestamp: int, body: bytes
) -> dict[str, str]:
    """One signature for each secret, so that a secret can be replaced without a gap."""
    content = f"{message_id}.{timestamp}.".encode() + body
    digests = (hmac.digest(secret.get_secret_value(), content, "sha256") for secret in secrets)
    return {
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": " ".join(f"v1,{base64.b64encode(digest).decode()}" for digest in digests),
    }


def after_attempt(
    callback: Callback, now: datetime, response_status: int | None, error: str | None
) -> Callback:
    """The delivery's state after one more attempt. It has succeeded if there is no `error`."""
    first = callback.first_attempt_at or now
    updated = Callback(
        url=callback.url,
        attempts=callback.attempts + 1,
        first_attempt_at=first,
        last_attempt_at=now,
        response_status=response_status,
        error=error,
    )
    if error is None:
        updated.status = "delivered"
    elif now - first >= _KEEP_TRYING:
        updated.status = "failed"
    else:
        pause = min(_LONGEST_PAUSE, _FIRST_PAUSE * _PAUSE_GROWTH**callback.attempts)
        updated.next_attempt_at = now + timedelta(seconds=pause)
    return updated


class Sender:
    """All that it knows is in the store, so another API process goes on where this one is killed."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._settings = store.settings
        self._outbox = Outbox(store)
        self._under_way: dict[str, str] = {}
        self._one_ended = asyncio.Event()

    async def run(self) -> None:
        """Until it is cancelled."""
        if not self._settings.callback_urls:
            return
        # A bare transport follows no redirect, keeps no cookies and uses no proxy.
        transport = httpx.AsyncHTTPTransport(
            verify=await asyncio.to_thread(ssl.create_default_context),
            limits=httpx.Limits(max_connections=None, max_keepalive_connections=0),
        )
        async with transport, asyncio.TaskGroup() as deliveries:
            while True:
                self._one_ended.clear()
                with suppress(RedisError):
                    under_way = dict(self._under_way)
                    due = await asyncio.to_thread(self._outbox.reserve, under_way, _AT_ONCE_FOR_AN_OWNER)
                    for run_id in due.keys() - self._under_way.keys():
                        self._under_way[run_id] = due[run_id]
                        deliveries.create_task(self._deliver(transport, run_id))
                await within(_LOOK_EVERY, self._one_ended)

    async def _deliver(self, transport: httpx.AsyncHTTPTransport, run_id: str) -> None:
        """If the attempt is not recorded, its reservation runs out and it is made again."""
        try:
            run = await self._store.get(run_id)
            if run and run.callback:
                outcome = await self._attempt(transport, run, run.callback)
                callback = after_attempt(run.callback, datetime.now(UTC), *outcome)
                await asyncio.to_thread(self._outbox.record, run_id, callback)
                level = logging.WARNING if callback.error else logging.INFO
                facts = callback.model_dump(include={"status", "attempts", "error"}, exclude_none=True)
                log("Callback attempted", level, None, run_id=run_id, **facts)
        except RedisError:
            pass
        except Exception as error:
            log("A callback could not be sent", logging.ERROR, error, run_id=run_id)
        finally:
            del self._under_way[run_id]
            self._one_ended.set()

    async def _attempt(
        self, transport: httpx.AsyncHTTPTransport, run: StoredRun, callback: Callback
    ) -> tuple[int | None, str | None]:
        """The receiver's status, and why the attempt failed. The answer's body is never read."""
        url = callback_urls.allowed(callback.url, self._settings.callback_urls)
        if url is None:
            return None, "The address is no longer in TAKTLINE_CALLBACK_URLS."
        body = run.model_dump_json().encode()
        headers = {"Content-Type": "application/json", "User-Agent": "Taktline"}
        headers |= signed_headers(self._settings.callback_secret, f"msg_{run.id}", int(time.time()), body)
        seconds = _LATER_TIMEOUT if callback.attempts else _FIRST_TIMEOUT
        try:
            async with asyncio.timeout(seconds):
                request = httpx.Request("POST", str(url), headers=headers, content=body)
                answer = await transport.handle_async_request(request)
                await answer.aclose()
        except TimeoutError:
            return None, f"The receiver did not answer within {seconds} s."
        except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError) as error:
            return None, _connection_fault(error)
        if answer.is_success:
            return answer.status_code, None
        note = " Redirects are not followed." if answer.is_redirect else ""
        return answer.status_code, f"The receiver answered {answer.status_code}.{note}"


def _connection_fault(error: Exception) -> str:
    """The error's own message is left out, since it may quote the receiver."""
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return "The receiver's TLS certificate is not trusted."
    if isinstance(error, httpx.ReadError | httpx.WriteError | httpx.RemoteProtocolError):
        return "The connection broke before the receiver had given a valid answer."
    return "No connection to the receiver could be made."
