"""Generated from the OpenAPI document by make generate. Do not edit."""

from __future__ import annotations

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict


class BoatReplacement(TypedDict):
    name: str
    type: str
    length: int
    public: NotRequired[bool | None]
    owner: NotRequired[str]


class BoatChanges(TypedDict):
    name: NotRequired[str]
    type: NotRequired[str]
    length: NotRequired[int]
    public: NotRequired[bool | None]
    owner: NotRequired[str]


class Weight(TypedDict):
    max: float | None
    used: float


class Volume(TypedDict):
    max: float | None
    used: float


class Units(TypedDict):
    weight: NotRequired[str]
    volume: NotRequired[str]


class Capacity(TypedDict):
    weight: Weight
    volume: Volume
    units: Units


class CapacityReplacement(TypedDict):
    weight: NotRequired[float | Weight | None]
    volume: NotRequired[float | Volume | None]


class Call1(TypedDict):
    port: str
    eta: NotRequired[str | None]
    arrived_at: NotRequired[str | None]


VoyageReplacement = TypedDict(
    "VoyageReplacement",
    {
        "number": NotRequired[str | None],
        "from": NotRequired[str | None],
        "calls": list[Call1],
    },
)


class Arrival(TypedDict):
    port: str
    deliver: NotRequired[bool | None]


class NewLoad(TypedDict):
    item: str
    volume: NotRequired[float | None]
    weight: NotRequired[float | None]
    creation_date: NotRequired[str | None]
    origin: NotRequired[str | None]
    delivery_date: NotRequired[str | None]
    reference: NotRequired[str | None]
    destination: NotRequired[str | None]
    customer: NotRequired[str | None]
    quantity: NotRequired[int | None]
    details: NotRequired[dict[str, Any] | None]


class LoadReplacement(TypedDict):
    item: str
    volume: NotRequired[float | None]
    weight: NotRequired[float | None]
    creation_date: NotRequired[str | None]
    origin: NotRequired[str | None]
    delivery_date: NotRequired[str | None]
    reference: NotRequired[str | None]
    destination: NotRequired[str | None]
    customer: NotRequired[str | None]
    quantity: NotRequired[int | None]
    details: NotRequired[dict[str, Any] | None]


class LoadChanges(TypedDict):
    item: NotRequired[str]
    volume: NotRequired[float | None]
    weight: NotRequired[float | None]
    creation_date: NotRequired[str | None]
    origin: NotRequired[str | None]
    delivery_date: NotRequired[str | None]
    reference: NotRequired[str | None]
    destination: NotRequired[str | None]
    customer: NotRequired[str | None]
    quantity: NotRequired[int | None]
    details: NotRequired[dict[str, Any] | None]


class Receipt(TypedDict):
    received_by: NotRequired[str | None]
    note: NotRequired[str | None]
    damaged: NotRequired[bool | None]


class TrackingLink(TypedDict):
    url: str


class Columns(TypedDict):
    item: NotRequired[str]
    weight: NotRequired[str]
    volume: NotRequired[str]
    reference: NotRequired[str]
    origin: NotRequired[str]
    destination: NotRequired[str]
    creation_date: NotRequired[str]
    delivery_date: NotRequired[str]
    customer: NotRequired[str]
    quantity: NotRequired[str]
    weight_unit: NotRequired[str]
    volume_unit: NotRequired[str]
    tare: NotRequired[str]
    length: NotRequired[str]
    width: NotRequired[str]
    height: NotRequired[str]
    dimensions: NotRequired[str]
    length_unit: NotRequired[str]
    multiplier: NotRequired[str]


class Problem(TypedDict):
    sheet: NotRequired[str]
    row: int
    column: NotRequired[str]
    message: str


class Totals(TypedDict):
    weight: float
    stated_weight: NotRequired[float]
    volume: float


class Answer(TypedDict):
    query: str
    weight: float
    volume: NotRequired[float]


class Doubt(TypedDict):
    about: str
    column: NotRequired[str]
    message: str
    answers: list[Answer]


class SampleItem(TypedDict):
    sheet: NotRequired[str]
    row: int
    item: str
    weight: NotRequired[float]
    volume: NotRequired[float]
    reference: NotRequired[str]
    origin: NotRequired[str]
    destination: NotRequired[str]
    creation_date: NotRequired[str]
    delivery_date: NotRequired[str]
    customer: NotRequired[str]
    quantity: NotRequired[int]
    details: NotRequired[dict[str, str]]


class AddedItem(TypedDict):
    sheet: NotRequired[str]
    row: int
    item: str
    weight: NotRequired[float]
    volume: NotRequired[float]
    reference: NotRequired[str]
    origin: NotRequired[str]
    destination: NotRequired[str]
    creation_date: NotRequired[str]
    delivery_date: NotRequired[str]
    customer: NotRequired[str]
    quantity: NotRequired[int]
    details: NotRequired[dict[str, str]]


class NewPlaylist(TypedDict):
    name: str
    description: str
    shuffle: bool


class PlaylistReplacement(TypedDict):
    name: str
    description: str
    shuffle: bool


class PlaylistChanges(TypedDict):
    name: NotRequired[str]
    description: NotRequired[str]
    shuffle: NotRequired[bool]


class NewSong(TypedDict):
    name: str
    artist: str
    album: NotRequired[str | None]
    length: int


class SongReplacement(TypedDict):
    name: str
    artist: str
    album: NotRequired[str | None]
    length: int


class SongChanges(TypedDict):
    name: NotRequired[str]
    artist: NotRequired[str]
    album: NotRequired[str | None]
    length: NotRequired[int]


class Tracking(TypedDict):
    item: str
    reference: NotRequired[str]
    origin: NotRequired[str]
    destination: NotRequired[str]
    status: Literal["waiting", "aboard", "delivered"]
    boat_name: NotRequired[str]
    eta: NotRequired[str]
    boarded_at: NotRequired[str]
    delivered_at: NotRequired[str]


class LastFailure(TypedDict):
    timestamp: str
    message: str


class NewWebhook(TypedDict):
    url: str
    types: NotRequired[
        list[
            Literal[
                "load.created",
                "load.updated",
                "load.boarded",
                "load.unloaded",
                "load.delivered",
                "load.reopened",
                "load.deleted",
                "boat.created",
                "boat.updated",
                "boat.deleted",
                "voyage.planned",
                "voyage.arrived",
                "voyage.ended",
            ]
        ]
        | None
    ]
    headers: NotRequired[dict[str, Any] | None]
    paused: NotRequired[bool]


class WebhookChanges(TypedDict):
    url: NotRequired[str]
    types: NotRequired[
        list[
            Literal[
                "load.created",
                "load.updated",
                "load.boarded",
                "load.unloaded",
                "load.delivered",
                "load.reopened",
                "load.deleted",
                "boat.created",
                "boat.updated",
                "boat.deleted",
                "voyage.planned",
                "voyage.arrived",
                "voyage.ended",
            ]
        ]
        | None
    ]
    headers: NotRequired[dict[str, Any] | None]
    paused: NotRequired[bool]
    rotate_secret: NotRequired[bool]


Id: TypeAlias = int


class Link(TypedDict):
    id: Id
    self: str


class Error(TypedDict):
    Error: str
    code: Literal[
        "already_aboard",
        "boat_not_found",
        "body_too_large",
        "cursor_expired",
        "empty_body",
        "has_owner",
        "host_taken",
        "id_changed",
        "idempotency_key_reused",
        "idempotency_key_spent",
        "internal",
        "invalid_attribute",
        "invalid_parameter",
        "limit_reached",
        "link_not_found",
        "load_delivered",
        "load_not_found",
        "load_taken",
        "malformed_body",
        "manifest_not_found",
        "manifest_refused",
        "method_not_allowed",
        "missing_attribute",
        "name_taken",
        "no_known_attribute",
        "no_owner",
        "not_aboard",
        "not_acceptable",
        "not_on_playlist",
        "not_owner",
        "over_capacity",
        "overloaded",
        "owner_not_found",
        "playlist_not_found",
        "precondition_failed",
        "quota_exceeded",
        "rate_limited",
        "role_missing",
        "route_not_found",
        "song_not_found",
        "tenant_erasing",
        "tenant_in_file",
        "tenant_not_found",
        "tenant_not_suspended",
        "tenant_suspended",
        "token_expired",
        "token_invalid",
        "token_missing",
        "too_many_attributes",
        "unavailable",
        "unknown_host",
        "unreadable",
        "unsupported_media_type",
        "upgrade_pending",
        "voyage_not_found",
        "webhook_not_found",
        "wrong_user",
    ]
    fields: NotRequired[dict[str, str]]


class Roles(TypedDict):
    claim: NotRequired[str]
    viewer: NotRequired[list[str]]
    dispatcher: NotRequired[list[str]]
    admin: NotRequired[list[str]]


class Oidc(TypedDict):
    issuer: NotRequired[str]
    discovery_url: NotRequired[str]
    audiences: NotRequired[list[str]]
    client_id: NotRequired[str]
    clients: NotRequired[list[str]]
    scopes: NotRequired[list[str]]
    required_claims: NotRequired[dict[str, str | list[str] | None]]
    subject_claim: NotRequired[str | list[str]]


class Rate(TypedDict):
    per_second: NotRequired[int]
    burst: NotRequired[int]
    per_client: NotRequired[int]


class Quotas(TypedDict):
    boats: NotRequired[int]
    loads: NotRequired[int]


class Usage(TypedDict):
    boats: int
    loads: int
    owners: int
    last_change: str | None


class Change(TypedDict):
    action: Literal["added", "changed", "suspended", "resumed", "erased"]
    author: str
    timestamp: str
    keys: list[str]


class Tenant(TypedDict):
    id: str
    hosts: NotRequired[list[str]]
    public_url: NotRequired[str]
    profile: NotRequired[
        Literal["unified", "freight", "fleet", "marina-2022", "marina-2020", "music"]
    ]
    units: NotRequired[Units]
    access: NotRequired[Literal["documented", "members", "staff"]]
    roles: NotRequired[Roles]
    oidc: NotRequired[Oidc]
    same_subs_as: NotRequired[list[str]]
    cors_origins: NotRequired[list[str]]
    rate: NotRequired[Rate]
    quotas: NotRequired[Quotas]
    history_days: NotRequired[int]
    time_zone: NotRequired[str]
    source: Literal["api", "file"]
    suspended: bool
    erasing: bool
    problem: NotRequired[str]
    usage: NotRequired[Usage]
    changes: list[Change]
    self: str


class Units6(TypedDict):
    weight: NotRequired[str | None]
    volume: NotRequired[str | None]


class Roles1(TypedDict):
    claim: NotRequired[str | None]
    viewer: NotRequired[list[str] | None]
    dispatcher: NotRequired[list[str] | None]
    admin: NotRequired[list[str] | None]


class Oidc1(TypedDict):
    issuer: NotRequired[str | None]
    discovery_url: NotRequired[str | None]
    audiences: NotRequired[list[str] | None]
    client_id: NotRequired[str | None]
    clients: NotRequired[list[str] | None]
    scopes: NotRequired[list[str] | None]
    required_claims: NotRequired[dict[str, str | list[str] | None] | None]
    subject_claim: NotRequired[str | list[str] | None]
    client_secret: NotRequired[str | None]


class Rate1(TypedDict):
    per_second: NotRequired[int | None]
    burst: NotRequired[int | None]
    per_client: NotRequired[int | None]


class Quotas1(TypedDict):
    boats: NotRequired[int | None]
    loads: NotRequired[int | None]


class TenantReplacement(TypedDict):
    id: NotRequired[str]
    suspended: NotRequired[bool]
    hosts: NotRequired[list[str] | None]
    public_url: NotRequired[str | None]
    profile: NotRequired[
        Literal["unified", "freight", "fleet", "marina-2022", "marina-2020", "music"]
        | None
    ]
    units: NotRequired[Units6 | None]
    access: NotRequired[Literal["documented", "members", "staff"] | None]
    roles: NotRequired[Roles1 | None]
    oidc: NotRequired[Oidc1 | None]
    same_subs_as: NotRequired[list[str] | None]
    cors_origins: NotRequired[list[str] | None]
    rate: NotRequired[Rate1 | None]
    quotas: NotRequired[Quotas1 | None]
    history_days: NotRequired[int | None]
    time_zone: NotRequired[str | None]


class TenantChanges(TypedDict):
    id: NotRequired[str]
    suspended: NotRequired[bool]
    hosts: NotRequired[list[str] | None]
    public_url: NotRequired[str | None]
    profile: NotRequired[
        Literal["unified", "freight", "fleet", "marina-2022", "marina-2020", "music"]
        | None
    ]
    units: NotRequired[Units6 | None]
    access: NotRequired[Literal["documented", "members", "staff"] | None]
    roles: NotRequired[Roles1 | None]
    oidc: NotRequired[Oidc1 | None]
    same_subs_as: NotRequired[list[str] | None]
    cors_origins: NotRequired[list[str] | None]
    rate: NotRequired[Rate1 | None]
    quotas: NotRequired[Quotas1 | None]
    history_days: NotRequired[int | None]
    time_zone: NotRequired[str | None]


class BoatsGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]
    type: NotRequired[str]
    q: NotRequired[str]
    name: NotRequired[str]
    owner: NotRequired[str]
    sort: NotRequired[Literal["created", "-created"]]
    include: NotRequired[
        Literal["capacity", "voyage"] | list[Literal["capacity", "voyage"]]
    ]


class BoatsBoatIdGetParametersQuery(TypedDict):
    include: NotRequired[
        Literal["capacity", "voyage"] | list[Literal["capacity", "voyage"]]
    ]


class BoatsBoatIdHistoryGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]


class BoatsBoatIdLoadsGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]
    format: NotRequired[Literal["json", "csv", "xlsx"]]


class BoatsBoatIdManifestGetParametersQuery(TypedDict):
    port: NotRequired[str]
    detail: NotRequired[str | list[str]]


class EventsGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    after: NotRequired[str]
    type: NotRequired[str]


class LoadsGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]
    carrier: NotRequired[str | int]
    q: NotRequired[str]
    reference: NotRequired[str]
    status: NotRequired[
        Literal["waiting", "aboard", "delivered"]
        | list[Literal["waiting", "aboard", "delivered"]]
    ]
    origin: NotRequired[str | list[str]]
    destination: NotRequired[str | list[str]]
    customer: NotRequired[str | list[str]]
    sort: NotRequired[str]
    format: NotRequired[Literal["json", "csv", "xlsx"]]
    include: NotRequired[Literal["sum"]]
    detail: NotRequired[dict[str, str]]
    manifest: NotRequired[str | int]
    due_from: NotRequired[str]
    due_to: NotRequired[str]
    delivered_from: NotRequired[str]
    delivered_to: NotRequired[str]
    time_zone: NotRequired[str]
    delivered_by: NotRequired[str | int]
    damaged: NotRequired[bool]


class Sum(TypedDict):
    weight: float
    volume: float


class LoadsGetPostParametersQuery(TypedDict):
    format: NotRequired[Literal["json", "csv", "xlsx"]]


class LoadsLoadIdHistoryGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]


class ManifestsGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]


ManifestsPostParametersQuery = TypedDict(
    "ManifestsPostParametersQuery",
    {
        "dry_run": NotRequired[bool],
        "skip_bad": NotRequired[bool],
        "strict": NotRequired[bool],
        "sheet": NotRequired[str],
        "dates": NotRequired[Literal["dmy", "mdy"]],
        "decimal": NotRequired[Literal["comma", "point"]],
        "charset": NotRequired[str],
        "unit.weight": NotRequired[str],
        "unit.volume": NotRequired[str],
        "unit.length": NotRequired[str],
        "weight_per": NotRequired[Literal["line", "piece"]],
        "volume_per": NotRequired[Literal["line", "piece"]],
        "hidden": NotRequired[Literal["skip", "read"]],
        "sums": NotRequired[Literal["skip", "read", "labelled"]],
        "unweighed": NotRequired[Literal["accept", "refuse"]],
        "stated_weight": NotRequired[Literal["ignore"]],
        "column.item": NotRequired[str],
        "set.item": NotRequired[str],
        "column.weight": NotRequired[str],
        "set.weight": NotRequired[str],
        "column.volume": NotRequired[str],
        "set.volume": NotRequired[str],
        "column.reference": NotRequired[str],
        "set.reference": NotRequired[str],
        "column.origin": NotRequired[str],
        "set.origin": NotRequired[str],
        "column.destination": NotRequired[str],
        "set.destination": NotRequired[str],
        "column.creation_date": NotRequired[str],
        "set.creation_date": NotRequired[str],
        "column.delivery_date": NotRequired[str],
        "set.delivery_date": NotRequired[str],
        "column.customer": NotRequired[str],
        "set.customer": NotRequired[str],
        "column.quantity": NotRequired[str],
        "set.quantity": NotRequired[str],
        "column.weight_unit": NotRequired[str],
        "set.weight_unit": NotRequired[str],
        "column.volume_unit": NotRequired[str],
        "set.volume_unit": NotRequired[str],
        "column.tare": NotRequired[str],
        "set.tare": NotRequired[str],
        "column.length": NotRequired[str],
        "set.length": NotRequired[str],
        "column.width": NotRequired[str],
        "set.width": NotRequired[str],
        "column.height": NotRequired[str],
        "set.height": NotRequired[str],
        "column.dimensions": NotRequired[str],
        "set.dimensions": NotRequired[str],
        "column.length_unit": NotRequired[str],
        "set.length_unit": NotRequired[str],
        "column.multiplier": NotRequired[str],
        "set.multiplier": NotRequired[str],
        "keep": NotRequired[str | list[str]],
        "update": NotRequired[bool],
        "replaces": NotRequired[str | int],
    },
)


class ManifestsPostRequest(TypedDict):
    file: bytes


class ManifestsManifestIdDeleteParametersQuery(TypedDict):
    dry_run: NotRequired[bool]


class OwnersGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]


class PlaylistsGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]


class SongsGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]


class UsersGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]


class WebhooksGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]


class TenantsGetParametersQuery(TypedDict):
    limit: NotRequired[int]
    offset: NotRequired[int]
    cursor: NotRequired[str]
    q: NotRequired[str]


class TenantsGetResponse(TypedDict):
    tenants: list[Tenant]
    total: int
    total_capped: NotRequired[bool]
    next: NotRequired[str]


class Boat(TypedDict):
    id: Id
    name: str
    type: str
    length: int
    public: bool
    owner: str | None
    loads: list[Link]
    self: str


class NewBoat(TypedDict):
    name: str
    type: str
    length: int
    public: NotRequired[bool | None]
    owner: NotRequired[str]
    loads: NotRequired[list[Id] | None]


class Data(TypedDict):
    load: NotRequired[Id]
    reference: NotRequired[str]
    boat: NotRequired[Id]
    actor: NotRequired[str]
    old: NotRequired[dict[str, Any]]
    new: NotRequired[dict[str, Any]]


class Event(TypedDict):
    id: str
    type: Literal[
        "load.created",
        "load.updated",
        "load.boarded",
        "load.unloaded",
        "load.delivered",
        "load.reopened",
        "load.deleted",
        "boat.created",
        "boat.updated",
        "boat.deleted",
        "voyage.planned",
        "voyage.arrived",
        "voyage.ended",
    ]
    timestamp: str
    data: Data


class Delivery(TypedDict):
    at: NotRequired[str]
    boat: NotRequired[Id]
    boat_name: NotRequired[str]
    received_by: NotRequired[str]
    note: NotRequired[str]
    damaged: bool


class Carrier(TypedDict):
    id: Id
    name: str
    self: str


class Load(TypedDict):
    id: Id
    item: str
    volume: NotRequired[float]
    weight: NotRequired[float]
    units: Units
    creation_date: NotRequired[str]
    origin: NotRequired[str]
    delivery_date: NotRequired[str]
    reference: NotRequired[str]
    destination: NotRequired[str]
    customer: NotRequired[str]
    quantity: NotRequired[int]
    details: NotRequired[dict[str, str]]
    status: Literal["waiting", "aboard", "delivered"]
    eta: NotRequired[str]
    late: NotRequired[bool]
    delivery: NotRequired[Delivery]
    created_at: str
    carrier: Carrier | None
    self: str


Boarding = TypedDict(
    "Boarding",
    {
        "loads": list[Id],
        "from": NotRequired[Id],
    },
)


class Unloading(TypedDict):
    loads: NotRequired[list[Id]]
    deliver: NotRequired[bool | None]


class Call(TypedDict):
    port: str
    eta: NotRequired[str]
    arrived_at: str | None
    loads: list[Id]
    weight: float
    volume: float


class Unrouted(TypedDict):
    loads: list[Id]
    weight: float
    volume: float


Voyage = TypedDict(
    "Voyage",
    {
        "number": NotRequired[str],
        "from": NotRequired[str],
        "calls": list[Call],
        "unrouted": Unrouted,
        "units": Units,
    },
)


class RefusedItem(TypedDict):
    load: Id
    code: str
    message: str


class BulkEditReport(TypedDict):
    updated: int
    refused: list[RefusedItem]


class BulkEdit(TypedDict):
    loads: list[Id]
    set: LoadChanges


class BulkDeleteReport(TypedDict):
    deleted: int
    refused: list[RefusedItem]


class BulkDelete(TypedDict):
    loads: list[Id]


class Selection(TypedDict):
    loads: list[Id]


class Manifest(TypedDict):
    id: Id
    file: NotRequired[str]
    created_at: str
    actor: NotRequired[str]
    parameters: str
    rows: int
    created: int
    existing: int
    refused: int
    updated: int
    removed: int
    replaces: NotRequired[Id]
    replaced_by: NotRequired[Id]
    self: str


class Difference(TypedDict):
    sheet: NotRequired[str]
    row: int
    load: Id
    field: str
    stored: str | float | None
    read: str | float | None


class ManifestReport(TypedDict):
    Error: NotRequired[str]
    code: NotRequired[Literal["manifest_refused"]]
    id: NotRequired[Id]
    rows: int
    created: int
    existing: int
    refused: int
    updated: int
    dry_run: NotRequired[bool]
    sheet: NotRequired[str]
    columns: Columns
    ignored: list[str]
    details: NotRequired[list[str]]
    problems: list[Problem]
    notes: NotRequired[list[str]]
    totals: Totals
    doubts: list[Doubt]
    sample: list[SampleItem]
    differences: list[Difference]
    added: NotRequired[list[AddedItem]]
    lacking: NotRequired[list[Id]]
    removed: int
    kept: list[Id]
    units: Units


class Removal(TypedDict):
    removed: int
    kept: list[Id]


class Owner(TypedDict):
    id: Id
    sub: str
    nickname: NotRequired[str]
    email: NotRequired[str]
    first_name: NotRequired[str]
    last_name: NotRequired[str]
    boats: list[Link]
    boats_total: int
    self: str


class Boat1(TypedDict):
    boat: Id
    loads: list[Id]
    weight: float
    volume: float
    late: list[Id]


class LeftItem(TypedDict):
    load: Id
    reason: Literal["no_room", "no_voyage"]


class Plan(TypedDict):
    boats: list[Boat1]
    left: list[LeftItem]
    note: str
    units: Units


class PlanRequest(TypedDict):
    boats: NotRequired[list[Id]]
    filter: NotRequired[str | None]
    leave: NotRequired[list[Id] | None]


class Playlist(TypedDict):
    id: Id
    name: str
    description: str
    shuffle: bool
    owner: str
    songs: list[Id]
    self: str


class Song(TypedDict):
    id: Id
    name: str
    artist: str
    album: NotRequired[str]
    length: int
    playlists: list[Id]
    self: str


class Webhook(TypedDict):
    id: Id
    url: str
    types: list[
        Literal[
            "load.created",
            "load.updated",
            "load.boarded",
            "load.unloaded",
            "load.delivered",
            "load.reopened",
            "load.deleted",
            "boat.created",
            "boat.updated",
            "boat.deleted",
            "voyage.planned",
            "voyage.arrived",
            "voyage.ended",
        ]
    ]
    header_names: list[str]
    secret: NotRequired[str]
    paused: bool
    behind: int
    last_failure: LastFailure | None
    created_at: str
    self: str


class BoatsGetResponse(TypedDict):
    boats: list[Boat]
    total: int
    total_capped: NotRequired[bool]
    next: NotRequired[str]


class BoatsBoatIdHistoryGetResponse(TypedDict):
    events: list[Event]
    next: NotRequired[str]


class BoatsBoatIdLoadsGetResponse(TypedDict):
    loads: list[Load]
    total: int
    next: NotRequired[str]


class EventsGetResponse(TypedDict):
    events: list[Event]
    next: str


class LoadsGetResponse(TypedDict):
    loads: list[Load]
    total: int
    total_capped: NotRequired[bool]
    sum: NotRequired[Sum]
    next: NotRequired[str]


class LoadsGetPostResponse(TypedDict):
    loads: list[Load]


class LoadsLoadIdHistoryGetResponse(TypedDict):
    events: list[Event]
    next: NotRequired[str]


class ManifestsGetResponse(TypedDict):
    manifests: list[Manifest]
    total: int
    next: NotRequired[str]


class OwnersGetResponse(TypedDict):
    owners: list[Owner]
    total: int
    next: NotRequired[str]


class PlaylistsGetResponse(TypedDict):
    playlists: list[Playlist]
    total: int
    next: NotRequired[str]


class SongsGetResponse(TypedDict):
    songs: list[Song]
    total: int
    next: NotRequired[str]


class UsersGetResponse(TypedDict):
    users: list[Owner]
    total: int
    next: NotRequired[str]


class WebhooksGetResponse(TypedDict):
    webhooks: list[Webhook]
    total: int
    next: NotRequired[str]
