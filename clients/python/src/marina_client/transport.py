"""Sends a request until it has a final answer."""

import random
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from email.utils import mktime_tz, parsedate_tz
from types import TracebackType
from typing import Self
from urllib.parse import quote

import httpx

from marina_client.errors import error_from

Query = Mapping[str, object]

# A proxy gives 502 and 504 where Marina would give 503.
WORTH_REPEATING = (429, 502, 503, 504)
LOST = (httpx.TimeoutException, httpx.NetworkError, httpx.RemoteProtocolError)


def _seconds_asked_for(headers: httpx.Headers) -> float:
    """Read Retry-After. It has seconds, or from a proxy a date, which counts from the answer's own."""
    asked = headers.get("Retry-After", "")
    if asked.isdecimal():
        return int(asked)
    until, now = parsedate_tz(asked), parsedate_tz(headers.get("Date", ""))
    if until is None:
        return 0
    return mktime_tz(until) - (mktime_tz(now) if now else time.time())


def _pairs(query: Query) -> Iterator[tuple[str, str]]:
    """Repeat a parameter for each item of a list, and give one for each member of a mapping."""
    for name, value in query.items():
        if isinstance(value, Mapping):
            yield from ((f"{name}.{key}", str(text)) for key, text in value.items())
        elif isinstance(value, list | tuple):
            yield from ((name, str(item)) for item in value)
        elif value is not None:
            yield name, str(value)


class Transport:
    def __init__(self, url: str, token: str | Callable[[], str] | None = None, *, attempts: int = 9, timeout: float = 30) -> None:
        """A token that is a function is asked before each attempt. Nine attempts outlast an election."""
        self._http = httpx.Client(base_url=url, timeout=timeout)
        self._token = token
        self._attempts = attempts

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def request(
        self,
        method: str,
        path: str,
        *,
        query: Query | None = None,
        json: Mapping[str, object] | None = None,
        content: bytes | None = None,
        key: str | None = None,
        if_match: str | None = None,
        if_none_match: str | None = None,
        file_name: str | None = None,
        timeout: float | None = None,
    ) -> httpx.Response:
        """Call any route, and raise a MarinaError unless it succeeds. The key is the Idempotency-Key."""
        params = tuple(_pairs(query or {}))
        request = self._http.build_request(
            method, path, params=params or None, json=json, content=content, timeout=timeout or self._http.timeout
        )
        if request.method == "POST":
            # Every attempt has the same key, so only one of them creates.
            request.headers["Idempotency-Key"] = key or str(uuid.uuid4())
        if if_match:
            request.headers["If-Match"] = if_match
        if if_none_match:
            request.headers["If-None-Match"] = if_none_match
        if file_name:
            request.headers["Content-Disposition"] = f"attachment; filename*=UTF-8''{quote(file_name, safe='')}"
        response = self._send_until_final(request)
        if not response.is_success:
            raise error_from(response)
        return response

    def pages(self, path: str, query: Query | None = None) -> Iterator[httpx.Response]:
        """Give each page of any list."""
        query = {"limit": 100, **(query or {})}
        while True:
            page = self.request("GET", path, query=query)
            yield page
            link = page.json().get("next")
            if link is None:
                return
            # Only its query is used, so the token goes to no other address than the one given.
            params = httpx.URL(link).params
            query = {name: params.get_list(name) for name in params}

    def _send_until_final(self, request: httpx.Request) -> httpx.Response:
        for attempt in range(self._attempts - 1):
            wait = min(0.25 * 2**attempt, 10) * random.uniform(0.75, 1.25)
            try:
                response = self._send(request)
            except LOST:
                time.sleep(wait)
                continue
            if response.status_code not in WORTH_REPEATING:
                return response
            time.sleep(max(wait, _seconds_asked_for(response.headers)))
        return self._send(request)

    def _send(self, request: httpx.Request) -> httpx.Response:
        token = self._token() if callable(self._token) else self._token
        if token:
            request.headers["Authorization"] = f"Bearer {token}"
        return self._http.send(request)
