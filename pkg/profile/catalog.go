package profile

import "github.com/marina-freight/marina/pkg/fault"

type action int

const (
	acts    action = iota // answers with no body
	removes               // does so too, and heeds If-Match
	creates
	lists
	reads
	replaces
	patches
	commands // takes a body, and answers with none
	uploads  // takes a file, and answers with a report
)

// endpoint is what a route does, in whichever profile has it.
type endpoint struct {
	action   action
	resource string
	summary  string
	// refusals are the faults that depend on what is stored.
	refusals codes
}

type codes = []fault.Code

var (
	boatRefusals     = codes{fault.BoatNotFound, fault.NotOwner, fault.NoOwner}
	boatEditRefusals = append(codes{fault.NameTaken}, boatRefusals...)
	loadRefusals     = codes{fault.LoadNotFound, fault.NotOwner, fault.NoOwner}
	loadEditRefusals = append(
		codes{fault.BoatNotFound, fault.LimitReached, fault.OverCapacity, fault.LoadDelivered}, loadRefusals...)
	assignRefusals = append(codes{
		fault.LoadNotFound, fault.LoadTaken, fault.AlreadyAboard, fault.LimitReached, fault.OverCapacity, fault.LoadDelivered,
	}, boatRefusals...)
	ownerRefusals    = codes{fault.OwnerNotFound, fault.WrongUser}
	claimRefusals    = append(codes{fault.BoatNotFound, fault.HasOwner}, ownerRefusals...)
	webhookRefusals  = codes{fault.WebhookNotFound}
	songRefusals     = codes{fault.SongNotFound}
	playlistRefusals = codes{fault.PlaylistNotFound, fault.NotOwner}
)

var catalog = map[string]endpoint{
	"POST /boats": {
		creates, "Boat", "Create a boat",
		codes{fault.NameTaken, fault.QuotaExceeded, fault.LoadNotFound, fault.LoadTaken, fault.LoadDelivered},
	},
	"GET /boats":                 {lists, "Boat", "List your boats; with a role all, and with no token the public ones", nil},
	"GET /boats/{boat_id}":       {reads, "Boat", "Get a boat", boatRefusals},
	"PUT /boats/{boat_id}":       {replaces, "Boat", "Replace a boat's attributes", boatEditRefusals},
	"PATCH /boats/{boat_id}":     {patches, "Boat", "Change some of a boat's attributes", boatEditRefusals},
	"DELETE /boats/{boat_id}":    {removes, "Boat", "Delete a boat, which leaves its loads ashore", boatRefusals},
	"GET /boats/{boat_id}/loads": {lists, "Load", "List the loads on a boat", boatRefusals},

	"PUT /boats/{boat_id}/loads/{load_id}":   {acts, "", "Put a load on a boat", assignRefusals},
	"PATCH /boats/{boat_id}/loads/{load_id}": {acts, "", "Put a load on a boat", assignRefusals},
	"DELETE /boats/{boat_id}/loads/{load_id}": {
		acts, "", "Take a load off a boat", append(codes{fault.LoadNotFound, fault.NotAboard}, boatRefusals...),
	},

	"POST /boats/{boat_id}/loads": {commands, "Boarding", "Put many loads on a boat: all of them, or none", assignRefusals},
	"POST /boats/{boat_id}/unload": {
		commands, "Unloading", "Take some or all of a boat's loads ashore, or deliver them",
		append(codes{fault.NotAboard}, boatRefusals...),
	},
	"GET /boats/{boat_id}/capacity": {reads, "Capacity", "Get a boat's limits, and what its loads use", boatRefusals},
	"PUT /boats/{boat_id}/capacity": {
		replaces, "Capacity", "Set a boat's limits", append(codes{fault.OverCapacity}, boatRefusals...),
	},

	"PUT /loads/{load_id}/delivery":    {removes, "Load", "Take a load off its boat, and mark it delivered", loadRefusals},
	"DELETE /loads/{load_id}/delivery": {removes, "Load", "Take a delivery back, so that the load is waiting", loadRefusals},

	"POST /loads":             {creates, "Load", "Create a load", codes{fault.QuotaExceeded}},
	"GET /loads":              {lists, "Load", "List the loads", nil},
	"GET /loads/{load_id}":    {reads, "Load", "Get a load", codes{fault.LoadNotFound}},
	"PUT /loads/{load_id}":    {replaces, "Load", "Replace a load's attributes", loadEditRefusals},
	"PATCH /loads/{load_id}":  {patches, "Load", "Change some of a load's attributes", loadEditRefusals},
	"DELETE /loads/{load_id}": {removes, "Load", "Delete a load, which takes it off its boat", loadRefusals},

	"POST /manifests": {
		uploads, "ManifestReport", "Create loads from a CSV, TSV or XLSX file",
		codes{fault.QuotaExceeded, fault.InvalidParameter, fault.MalformedBody, fault.BodyTooLarge, fault.UnsupportedMedia},
	},

	"GET /boats/{boat_id}/history": {
		lists, "Event", "List what has happened to a boat, and the loads that came and went", boatRefusals,
	},
	"GET /loads/{load_id}/history": {lists, "Event", "List what has happened to a load", codes{fault.LoadNotFound}},
	"GET /events":                  {lists, "Event", "Follow all that happens", codes{fault.CursorExpired}},

	"POST /webhooks":                {creates, "Webhook", "Have events sent to a URL, from now on", codes{fault.QuotaExceeded}},
	"GET /webhooks":                 {lists, "Webhook", "List the webhooks", nil},
	"GET /webhooks/{webhook_id}":    {reads, "Webhook", "Get a webhook, and how far behind it is", webhookRefusals},
	"PATCH /webhooks/{webhook_id}":  {patches, "Webhook", "Change or pause a webhook, or rotate its secret", webhookRefusals},
	"DELETE /webhooks/{webhook_id}": {removes, "Webhook", "Delete a webhook", webhookRefusals},

	"GET /owners":               {lists, "Owner", "List the owners", nil},
	"GET /users":                {lists, "Owner", "List the users", nil},
	"GET /owners/{owner_id}":    {reads, "Owner", "Get yourself", ownerRefusals},
	"GET /users/{owner_id}":     {reads, "Owner", "Get yourself", ownerRefusals},
	"DELETE /owners/{owner_id}": {removes, "Owner", "Delete yourself, with your boats and playlists", ownerRefusals},

	"PUT /owners/{owner_id}/boats/{boat_id}":   {acts, "", "Claim a boat that has no owner", claimRefusals},
	"PATCH /owners/{owner_id}/boats/{boat_id}": {acts, "", "Claim a boat that has no owner", claimRefusals},
	"DELETE /owners/{owner_id}/boats/{boat_id}": {
		acts, "", "Give up a boat", append(codes{fault.OwnerNotFound, fault.WrongUser}, boatRefusals...),
	},

	"POST /songs":             {creates, "Song", "Create a song", nil},
	"GET /songs":              {lists, "Song", "List the songs", nil},
	"GET /songs/{song_id}":    {reads, "Song", "Get a song", songRefusals},
	"PUT /songs/{song_id}":    {replaces, "Song", "Replace a song's attributes", songRefusals},
	"PATCH /songs/{song_id}":  {patches, "Song", "Change some of a song's attributes", songRefusals},
	"DELETE /songs/{song_id}": {removes, "Song", "Delete a song, which takes it off every playlist", songRefusals},

	"POST /playlists":                 {creates, "Playlist", "Create a playlist", nil},
	"GET /playlists":                  {lists, "Playlist", "List your playlists", nil},
	"GET /playlists/{playlist_id}":    {reads, "Playlist", "Get a playlist", playlistRefusals},
	"PUT /playlists/{playlist_id}":    {replaces, "Playlist", "Replace a playlist's attributes", playlistRefusals},
	"PATCH /playlists/{playlist_id}":  {patches, "Playlist", "Change some of a playlist's attributes", playlistRefusals},
	"DELETE /playlists/{playlist_id}": {removes, "Playlist", "Delete a playlist", playlistRefusals},

	"PUT /playlists/{playlist_id}/songs/{song_id}": {
		acts, "", "Add a song to a playlist", append(codes{fault.SongNotFound, fault.LimitReached}, playlistRefusals...),
	},
	"DELETE /playlists/{playlist_id}/songs/{song_id}": {
		acts, "", "Take a song off a playlist", append(codes{fault.NotOnPlaylist}, playlistRefusals...),
	},
}

// NeedsToken reports whether the route refuses every caller who has none.
func (r *Route) NeedsToken(membersOnly bool) bool {
	return membersOnly || r.Who == SignedIn || r.Who == Owner || r.needsRole()
}

func (r *Route) needsRole() bool { return r.Who == Viewer || r.Who == Admin }

// TakesBody reports whether the route reads a body.
func (r *Route) TakesBody() bool {
	return r.action == creates || r.action == replaces || r.action == patches || r.action == commands
}
