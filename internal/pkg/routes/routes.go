package routes

import "github.com/marina-freight/marina/pkg/fault"

var (
	boatRefusals = []fault.Code{fault.BoatNotFound, fault.NotOwner, fault.NoOwner}
	roomRefusals = []fault.Code{fault.LimitReached, fault.OverCapacity, fault.LoadDelivered}
	// carrierRefusals are for a change to a load that is on someone else's boat.
	carrierRefusals = []fault.Code{fault.NotOwner, fault.NoOwner}
)

// refusalsByID has those that a route has because of the first id in its path.
var refusalsByID = map[string][]fault.Code{
	"boat_id": boatRefusals, "load_id": {fault.LoadNotFound}, "webhook_id": {fault.WebhookNotFound},
	"manifest_id": {fault.ManifestNotFound}, "owner_id": {fault.OwnerNotFound, fault.WrongUser},
	"song_id": {fault.SongNotFound}, "playlist_id": {fault.PlaylistNotFound, fault.NotOwner},
}

// The routes of the boats service.
var (
	CreateBoat = declare("POST /boats", SignedIn, Creates, boat, "Create a boat").
			refuses(fault.NameTaken, fault.QuotaExceeded, fault.LoadNotFound, fault.LoadTaken, fault.LoadDelivered)
	ListBoats = declare("GET /boats", Anyone, Lists, boat,
		"List your boats; with a role all, and with no token the public ones").takes(boatFilters...).takes(sort, include)
	GetBoat     = declare("GET /boats/{boat_id}", OwnerOrPublic, Reads, boat, "Get a boat").takes(include)
	ReplaceBoat = declare("PUT /boats/{boat_id}", Owner, Replaces, boat, "Replace a boat's attributes").
			refuses(fault.NameTaken)
	PatchBoat = declare("PATCH /boats/{boat_id}", Owner, Patches, boat, "Change some of a boat's attributes").
			refuses(fault.NameTaken)
	DeleteBoat = declare("DELETE /boats/{boat_id}", Owner, Removes, boat, "Delete a boat, which leaves its loads ashore")

	ListBoatLoads = declare("GET /boats/{boat_id}/loads", OwnerOrPublic, Lists, load, "List the loads on a boat").
			takes(format)
	AssignLoad = declare("PUT,PATCH /boats/{boat_id}/loads/{load_id}", Owner, Acts, nothing, "Put a load on a boat").
			refuses(fault.LoadNotFound, fault.LoadTaken, fault.AlreadyAboard).refuses(roomRefusals...)
	UnassignLoad = declare("DELETE /boats/{boat_id}/loads/{load_id}", Owner, Acts, nothing, "Take a load off a boat").
			refuses(fault.LoadNotFound, fault.NotAboard)
	BoardLoads = declare("POST /boats/{boat_id}/loads", Owner, Commands, boarding,
		"Put many loads on a boat, or move them from another: all of them, or none").
		refuses(AssignLoad.Refusals...).refuses(fault.NotAboard)
	UnloadLoads = declare("POST /boats/{boat_id}/unload", Owner, Commands, unloading,
		"Take some or all of a boat's loads ashore, or deliver them").refuses(fault.NotAboard)

	GetCapacity = declare("GET /boats/{boat_id}/capacity", OwnerOrPublic, Reads, capacity,
		"Get a boat's limits, and what its loads use")
	SetCapacity = declare("PUT /boats/{boat_id}/capacity", Owner, Replaces, capacity, "Set a boat's limits").
			refuses(fault.OverCapacity)
	BoatHistory = declare("GET /boats/{boat_id}/history", OwnerOrPublic, Lists, event,
		"List what has happened to a boat, and the loads that came and went")

	GetVoyage = declare("GET /boats/{boat_id}/voyage", OwnerOrPublic, Reads, voyage,
		"Get a boat's voyage, with what is to land at each call").refuses(fault.VoyageNotFound).Needs(3)
	SetVoyage = declare("PUT /boats/{boat_id}/voyage", Owner, Replaces, voyage, "Plan a boat's voyage, or change it").Needs(3)
	EndVoyage = declare("DELETE /boats/{boat_id}/voyage", Owner, Removes, voyage, "End a boat's voyage").Needs(3)
	Arrive    = declare("POST /boats/{boat_id}/voyage/arrival", Owner, Performs, arrival,
		"Mark the next call at a port, and deliver what is aboard for it").
		answers("Voyage").conditional().refuses(fault.VoyageNotFound).Needs(3)
	PrintManifest = declare("GET /boats/{boat_id}/manifest", OwnerOrPublic, Prints, nothing,
		"Get a page to print, with all that is aboard by port of call").takes(paperChoices...)
)

// The routes of the loads service.
var (
	CreateLoad = declare("POST /loads", Anyone, Creates, load, "Create a load").refuses(fault.QuotaExceeded)
	ListLoads  = declare("GET /loads", Anyone, Lists, load, "List the loads").takes(loadFilters()...)
	GetLoad    = declare("GET /loads/{load_id}", Anyone, Reads, load, "Get a load")

	ReplaceLoad = declare("PUT /loads/{load_id}", Anyone, Replaces, load, "Replace a load's attributes").
			refuses(fault.BoatNotFound).refuses(roomRefusals...).refuses(carrierRefusals...)
	PatchLoad = declare("PATCH /loads/{load_id}", Anyone, Patches, load, "Change some of a load's attributes").
			refuses(ReplaceLoad.Refusals...)
	DeleteLoad = declare("DELETE /loads/{load_id}", Anyone, Removes, load, "Delete a load, which takes it off its boat").
			refuses(carrierRefusals...)
	DeliverLoad = declare("PUT /loads/{load_id}/delivery", Anyone, Confirms, receipt,
		"Take a load off its boat and mark it delivered, or change what is said of its delivery").refuses(carrierRefusals...)
	ReopenLoad = declare("DELETE /loads/{load_id}/delivery", Anyone, Removes, load,
		"Take a delivery back, so that the load is waiting").refuses(carrierRefusals...)
	LoadHistory = declare("GET /loads/{load_id}/history", Anyone, Lists, event, "List what has happened to a load")

	GetLoads = declare("POST /loads/get", Anyone, Fetches, selection, "Get or export many loads, by their ids").
			answers("Load").takes(format)
	EditLoads   = declare("PATCH /loads", Anyone, Performs, bulkEdit, "Change many loads, each for itself").Needs(3)
	DeleteLoads = declare("POST /loads/delete", Anyone, Performs, bulkDelete, "Delete many loads, each for itself").Needs(3)

	ImportManifest = declare("POST /manifests", Anyone, Uploads, report, "Create loads from a CSV, TSV or XLSX file").
			takes(manifestParameters()...).refuses(fault.QuotaExceeded, fault.ManifestNotFound)
	ListManifests = declare("GET /manifests", Anyone, Lists, manifest, "List the imports, the newest first").Needs(3)
	GetManifest   = declare("GET /manifests/{manifest_id}", Anyone, Reads, manifest, "Get an import").Needs(3)
	UndoManifest  = declare("DELETE /manifests/{manifest_id}", Anyone, Reports, removal,
		"Undo an import: delete those of its loads that are waiting").takes(dryRun).Needs(3)

	MakePlan = declare("POST /plans", SignedIn, Performs, plan, "Propose which waiting loads go on which boat").
			answers("Plan").refuses(boatRefusals...).refuses(fault.ManifestNotFound).Needs(3)

	ShareLoad = declare("POST /loads/{load_id}/tracking", Anyone, Reports, link,
		"Get a load's tracking link, which needs no sign-in").refuses(carrierRefusals...).Needs(3)
	RevokeLink = declare("DELETE /loads/{load_id}/tracking", Anyone, Acts, nothing, "Revoke a load's tracking link").
			refuses(carrierRefusals...).Needs(3)
	Track = declare("GET "+TrackingPath+"{token}", LinkHolder, Reports, tracking, "Follow a tracking link").
		refuses(fault.LinkNotFound).Needs(3)
)

// TrackingPath is followed by a secret.
const TrackingPath = "/track/"

// The routes of the events service.
var (
	ListEvents = declare("GET /events", Viewer, Lists, event, "Follow all that happens").takes(eventFilters...).
			refuses(fault.CursorExpired)
	CreateWebhook = declare("POST /webhooks", Admin, Creates, webhook, "Have events sent to a URL, from now on").
			refuses(fault.QuotaExceeded)
	ListWebhooks = declare("GET /webhooks", Admin, Lists, webhook, "List the webhooks")
	GetWebhook   = declare("GET /webhooks/{webhook_id}", Admin, Reads, webhook, "Get a webhook, and how far behind it is")
	PatchWebhook = declare("PATCH /webhooks/{webhook_id}", Admin, Patches, webhook,
		"Change or pause a webhook, or rotate its secret")
	DeleteWebhook = declare("DELETE /webhooks/{webhook_id}", Admin, Removes, webhook, "Delete a webhook")
)

// The routes of the owners service.
var (
	ListOwners = declare("GET /owners", Anyone, Lists, owner, "List the owners")
	ListUsers  = declare("GET /users", Anyone, Lists, owner, "List the users")
	GetOwner   = declare("GET /owners/{owner_id}", Owner, Reads, owner, "Get yourself")
	GetUser    = declare("GET /users/{owner_id}", Owner, Reads, owner, "Get yourself")

	DeleteOwner = declare("DELETE /owners/{owner_id}", Owner, Removes, owner, "Delete yourself, with your boats and playlists")
	ClaimBoat   = declare("PUT,PATCH /owners/{owner_id}/boats/{boat_id}", Owner, Acts, nothing,
		"Claim a boat that has no owner").refuses(fault.BoatNotFound, fault.HasOwner)
	ReleaseBoat = declare("DELETE /owners/{owner_id}/boats/{boat_id}", Owner, Acts, nothing, "Give up a boat").
			refuses(boatRefusals...)
)

// The routes of the playlists service.
var (
	CreateSong = declare("POST /songs", Anyone, Creates, song, "Create a song")
	ListSongs  = declare("GET /songs", Anyone, Lists, song, "List the songs")
	GetSong    = declare("GET /songs/{song_id}", Anyone, Reads, song, "Get a song")

	ReplaceSong = declare("PUT /songs/{song_id}", Anyone, Replaces, song, "Replace a song's attributes")
	PatchSong   = declare("PATCH /songs/{song_id}", Anyone, Patches, song, "Change some of a song's attributes")
	DeleteSong  = declare("DELETE /songs/{song_id}", Anyone, Removes, song, "Delete a song, which takes it off every playlist")

	CreatePlaylist  = declare("POST /playlists", SignedIn, Creates, playlist, "Create a playlist")
	ListPlaylists   = declare("GET /playlists", SignedIn, Lists, playlist, "List your playlists")
	GetPlaylist     = declare("GET /playlists/{playlist_id}", Owner, Reads, playlist, "Get a playlist")
	ReplacePlaylist = declare("PUT /playlists/{playlist_id}", Owner, Replaces, playlist, "Replace a playlist's attributes")
	PatchPlaylist   = declare("PATCH /playlists/{playlist_id}", Owner, Patches, playlist,
		"Change some of a playlist's attributes")
	DeletePlaylist = declare("DELETE /playlists/{playlist_id}", Owner, Removes, playlist, "Delete a playlist")
	AddSong        = declare("PUT /playlists/{playlist_id}/songs/{song_id}", Owner, Acts, nothing, "Add a song to a playlist").
			refuses(fault.SongNotFound, fault.LimitReached)
	RemoveSong = declare("DELETE /playlists/{playlist_id}/songs/{song_id}", Owner, Acts, nothing,
		"Take a song off a playlist").refuses(fault.NotOnPlaylist)
)

// The routes of the tenants service.
var (
	ListTenants = declare("GET /tenants", Viewer, Lists, tenant, "List the tenants: the file's, and then the oldest first").
			takes(parameter("q", "Beginnings of words in the id or the hosts.")).ofOperator()
	GetTenant = declare("GET /tenants/{tenant_id}", Viewer, Reads, tenant, "Get a tenant, with what it has stored").
			refuses(fault.TenantNotFound).ofOperator()
	PutTenant = declare("PUT /tenants/{tenant_id}", Admin, Replaces, tenant, "Add a tenant, or replace its settings").
			refuses(fault.TenantInFile, fault.TenantErasing, fault.HostTaken).ofOperator()
	PatchTenant = declare("PATCH /tenants/{tenant_id}", Admin, Patches, tenant, "Change, suspend or resume a tenant").
			refuses(fault.TenantNotFound).refuses(PutTenant.Refusals...).ofOperator()
	EraseTenant = declare("DELETE /tenants/{tenant_id}", Admin, Reports, tenant, "Begin to erase a tenant that is suspended").
			conditional().refuses(fault.TenantNotFound, fault.TenantInFile, fault.TenantNotSuspended).ofOperator()
)
