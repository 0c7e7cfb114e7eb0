"""The routes that a dock uses, with their types."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal, Unpack, cast

from marina_client import models
from marina_client.transport import Transport

FILE_TIMEOUT = 15 * 60


class Marina(Transport):
    """One tenant's API. For a route that has no method here, use request or pages."""

    def create_boat(self, boat: models.NewBoat, *, key: str | None = None) -> models.Boat:
        return cast(models.Boat, self.request("POST", "/boats", json=boat, key=key).json())

    def get_boat(self, boat: int) -> models.Boat:
        return cast(models.Boat, self.request("GET", f"/boats/{boat}").json())

    def edit_boat(self, boat: int, changes: models.BoatChanges, *, if_match: str | None = None) -> models.Boat:
        return cast(models.Boat, self.request("PATCH", f"/boats/{boat}", json=changes, if_match=if_match).json())

    def delete_boat(self, boat: int) -> None:
        self.request("DELETE", f"/boats/{boat}")

    def boats(self, **filters: Unpack[models.BoatsGetParametersQuery]) -> Iterator[models.Boat]:
        for page in self.pages("/boats", filters):
            yield from page.json()["boats"]

    def get_capacity(self, boat: int) -> models.Capacity:
        return cast(models.Capacity, self.request("GET", f"/boats/{boat}/capacity").json())

    def set_capacity(self, boat: int, limits: models.CapacityReplacement) -> models.Capacity:
        return cast(models.Capacity, self.request("PUT", f"/boats/{boat}/capacity", json=limits).json())

    def create_load(self, load: models.NewLoad, *, key: str | None = None) -> models.Load:
        return cast(models.Load, self.request("POST", "/loads", json=load, key=key).json())

    def get_load(self, load: int) -> models.Load:
        return cast(models.Load, self.request("GET", f"/loads/{load}").json())

    def edit_load(self, load: int, changes: models.LoadChanges, *, if_match: str | None = None) -> models.Load:
        return cast(models.Load, self.request("PATCH", f"/loads/{load}", json=changes, if_match=if_match).json())

    def delete_load(self, load: int) -> None:
        self.request("DELETE", f"/loads/{load}")

    def loads(self, **filters: Unpack[models.LoadsGetParametersQuery]) -> Iterator[models.Load]:
        for page in self.pages("/loads", filters):
            yield from page.json()["loads"]

    def sum_loads(self, **filters: Unpack[models.LoadsGetParametersQuery]) -> models.Sum:
        """Add up the weight and the volume of the loads that the filters find."""
        return cast(models.Sum, self.request("GET", "/loads", query={**filters, "include": "sum", "limit": 1}).json()["sum"])

    def edit_loads(self, loads: Sequence[int], changes: models.LoadChanges) -> models.BulkEditReport:
        """Change each for itself. The report lists those that were refused."""
        body = {"loads": list(loads), "set": changes}
        return cast(models.BulkEditReport, self.request("PATCH", "/loads", json=body, timeout=FILE_TIMEOUT).json())

    def get_loads(self, loads: Sequence[int]) -> list[models.Load]:
        """Return those of up to 1,000 loads that exist, in the order given."""
        return cast(list[models.Load], self.request("POST", "/loads/get", json={"loads": list(loads)}).json()["loads"])

    def delete_loads(self, loads: Sequence[int]) -> models.BulkDeleteReport:
        body = {"loads": list(loads)}
        return cast(models.BulkDeleteReport, self.request("POST", "/loads/delete", json=body, timeout=FILE_TIMEOUT).json())

    def board(self, boat: int, loads: Sequence[int], *, from_boat: int | None = None) -> None:
        """Put all of some loads on a boat, or none. They come from ashore, or from another boat."""
        body: models.Boarding = {"loads": list(loads)}
        if from_boat is not None:
            body["from"] = from_boat
        self.request("POST", f"/boats/{boat}/loads", json=body)

    def unload(self, boat: int, loads: Sequence[int] | None = None, *, deliver: bool = False) -> None:
        """Take some loads ashore, or deliver them. With None, that is all of the boat's."""
        if loads is None:
            # A repeat of "unload all" would also take what has boarded since.
            loads = [load["id"] for load in self.get_boat(boat)["loads"]]
        self.request("POST", f"/boats/{boat}/unload", json={"loads": list(loads), "deliver": deliver})

    def deliver(self, load: int, receipt: models.Receipt | None = None) -> None:
        self.request("PUT", f"/loads/{load}/delivery", json=receipt)

    def get_voyage(self, boat: int) -> models.Voyage:
        return cast(models.Voyage, self.request("GET", f"/boats/{boat}/voyage").json())

    def set_voyage(self, boat: int, voyage: models.VoyageReplacement) -> models.Voyage:
        return cast(models.Voyage, self.request("PUT", f"/boats/{boat}/voyage", json=voyage).json())

    def end_voyage(self, boat: int) -> None:
        self.request("DELETE", f"/boats/{boat}/voyage")

    def arrive(self, boat: int, port: str, *, deliver: bool = False) -> models.Voyage:
        """Mark the next call at a port, and perhaps deliver what is aboard for it."""
        body: models.Arrival = {"port": port, "deliver": deliver}
        return cast(models.Voyage, self.request("POST", f"/boats/{boat}/voyage/arrival", json=body).json())

    def plan(self, **request: Unpack[models.PlanRequest]) -> models.Plan:
        """Propose which waiting loads go on which boat. It stores nothing: board each boat's loads to apply it."""
        return cast(models.Plan, self.request("POST", "/plans", json=request).json())

    def boat_manifest(self, boat: int, *, port: str | None = None, details: Sequence[str] = ()) -> str:
        """Return a boat's manifest, or one port's delivery note, as a page to print."""
        return self.request("GET", f"/boats/{boat}/manifest", query={"port": port, "detail": list(details)}).text

    def tracking_link(self, load: int) -> str:
        """Return a URL that shows the load to anyone who has it."""
        return cast(models.TrackingLink, self.request("POST", f"/loads/{load}/tracking").json())["url"]

    def revoke_tracking_link(self, load: int) -> None:
        self.request("DELETE", f"/loads/{load}/tracking")

    def history(self, load: int) -> Iterator[models.Event]:
        for page in self.pages(f"/loads/{load}/history"):
            yield from page.json()["events"]

    def follow(self, **start: Unpack[models.EventsGetParametersQuery]) -> Iterator[models.Event]:
        """Give each event as it happens, for ever. To go on later, pass the last one's id as after."""
        for page in self.pages("/events", start):
            events = page.json()["events"]
            yield from events
            if not events:
                time.sleep(1)

    def upload_manifest(
        self, file: bytes | Path, options: models.ManifestsPostParametersQuery | None = None
    ) -> models.ManifestReport:
        """Create loads from a CSV, TSV or XLSX file. Raise a ManifestError if it is refused for its rows."""
        content = file.read_bytes() if isinstance(file, Path) else file
        name = file.name if isinstance(file, Path) else None
        response = self.request("POST", "/manifests", query=options, content=content, file_name=name, timeout=FILE_TIMEOUT)
        return cast(models.ManifestReport, response.json())

    def manifests(self) -> Iterator[models.Manifest]:
        """Give each import, the newest first."""
        for page in self.pages("/manifests"):
            yield from page.json()["manifests"]

    def get_manifest(self, manifest: int) -> models.Manifest:
        return cast(models.Manifest, self.request("GET", f"/manifests/{manifest}").json())

    def undo_manifest(self, manifest: int) -> models.Removal:
        """Delete an import, and those of its loads that are waiting."""
        return cast(models.Removal, self.request("DELETE", f"/manifests/{manifest}", timeout=FILE_TIMEOUT).json())

    def export_selection(self, kind: Literal["csv", "xlsx"], loads: Sequence[int]) -> bytes:
        """Return up to 1,000 loads as a file."""
        body = {"loads": list(loads)}
        return self.request("POST", "/loads/get", query={"format": kind}, json=body, timeout=FILE_TIMEOUT).content

    def export_loads(self, kind: Literal["csv", "xlsx"], **filters: Unpack[models.LoadsGetParametersQuery]) -> bytes:
        """Return the loads that the filters find, as a file."""
        return self.request("GET", "/loads", query={**filters, "format": kind}, timeout=FILE_TIMEOUT).content
