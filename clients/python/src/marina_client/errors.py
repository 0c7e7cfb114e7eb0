"""What is raised for an answer that is not a success."""

from typing import cast

import httpx

from marina_client.models import Error, ManifestReport


class MarinaError(Exception):
    """The answer to the last attempt. An earlier one may have taken effect."""

    def __init__(self, status: int, body: Error | None) -> None:
        super().__init__(status, body)
        self.status = status
        self.message = body["Error"] if body else f"The server answered {status}"
        # There is no code if the answer is a proxy's.
        self.code = body.get("code") if body else None
        self.fields = body.get("fields", {}) if body else {}

    def __str__(self) -> str:
        return "; ".join([self.message, *(f"{field}: {problem}" for field, problem in self.fields.items())])


class ManifestError(MarinaError):
    """A manifest of which nothing was stored. Its report has the problems by row."""

    def __init__(self, status: int, report: ManifestReport) -> None:
        super().__init__(status, {"Error": report["Error"], "code": report["code"]})
        self.args = (status, report)
        self.report = report


def error_from(response: httpx.Response) -> MarinaError:
    try:
        body = response.json()
    except ValueError:
        body = None
    if not isinstance(body, dict) or "Error" not in body:
        return MarinaError(response.status_code, None)
    if "problems" in body:
        return ManifestError(response.status_code, cast(ManifestReport, body))
    return MarinaError(response.status_code, cast(Error, body))
