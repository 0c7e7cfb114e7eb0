package api

import (
	"strings"
	"time"

	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
)

// EventType says what has happened.
type EventType string

// The types of event.
const (
	LoadCreated   EventType = "load.created"
	LoadUpdated   EventType = "load.updated"
	LoadBoarded   EventType = "load.boarded"
	LoadUnloaded  EventType = "load.unloaded"
	LoadDelivered EventType = "load.delivered"
	LoadReopened  EventType = "load.reopened"
	LoadDeleted   EventType = "load.deleted"
	BoatCreated   EventType = "boat.created"
	BoatUpdated   EventType = "boat.updated"
	BoatDeleted   EventType = "boat.deleted"
	VoyagePlanned EventType = "voyage.planned"
	VoyageArrived EventType = "voyage.arrived"
	VoyageEnded   EventType = "voyage.ended"
)

// Format returns the first that has the type. Replicas of earlier ones refuse its name.
func (t EventType) Format() int {
	if strings.HasPrefix(string(t), "voyage.") {
		return 3
	}
	return 1
}

// EventTypes returns every type.
func EventTypes() []EventType {
	return []EventType{
		LoadCreated, LoadUpdated, LoadBoarded, LoadUnloaded, LoadDelivered, LoadReopened, LoadDeleted,
		BoatCreated, BoatUpdated, BoatDeleted, VoyagePlanned, VoyageArrived, VoyageEnded,
	}
}

// Event is one change to a load or a boat.
type Event struct {
	// Key is random. It tells the event from a copy of it, before and after it is in the log.
	Key  store.ID  `json:"key"`
	Type EventType `json:"type"`
	// Time is in Unix microseconds.
	Time int64 `json:"time"`
	// Load is zero in a boat's event. In a load's, Boat is the one that it boarded or left.
	Load  store.ID `json:"load,omitzero"`
	Boat  store.ID `json:"boat,omitzero"`
	Actor string   `json:"actor,omitempty"`
	// Reference is the load's, at the time.
	Reference string `json:"reference,omitempty"`
	// Old and New are JSON objects, with the attributes that have changed.
	Old   string `json:"old,omitempty"`
	New   string `json:"new,omitempty"`
	Trace string `json:"trace,omitempty"`
	// Cursor is set when the event is read from the log. It is also its id.
	Cursor store.Cursor `json:"cursor,omitzero"`
}

// Record returns the service and the ID of the document that the event was stored in.
func (e Event) Record() (service string, id store.ID) {
	if e.Load != 0 {
		return Loads, e.Load
	}
	return Boats, e.Boat
}

// Size returns about how many bytes the event takes.
func (e Event) Size() int {
	return 100 + len(e.Actor) + len(e.Reference) + len(e.Old) + len(e.New) + len(e.Trace)
}

// What the events service offers.
var (
	// CollectEvents says that outboxes have events. It does not wait for their collection.
	CollectEvents = peer.Call[peer.None, peer.None]{Service: Events, Name: "collect"}
	// ReadHistory returns a page of the events that concern a load or a boat.
	ReadHistory = peer.Call[HistoryQuery, store.Page[Event]]{Service: Events, Name: "history"}
)

// TakeEvents returns the call that removes some events from a service's outboxes, and reads the oldest
// of the rest. Its input has the keys of events that are in the log, by the ID of their document.
func TakeEvents(service string) peer.Call[map[store.ID][]store.ID, Outgoing] {
	return peer.Call[map[store.ID][]store.ID, Outgoing]{Service: service, Name: "take-events"}
}

// Outgoing is events from outboxes, oldest first.
type Outgoing struct {
	Events []Event `json:"events"`
	// More says that later ones were left out.
	More bool `json:"more,omitzero"`
}

// HistoryQuery names a load, or else a boat.
type HistoryQuery struct {
	Load store.ID    `json:"load,omitzero"`
	Boat store.ID    `json:"boat,omitzero"`
	Page store.Query `json:"page"`
}

// Webhook is an address that is sent a tenant's events.
type Webhook struct {
	ID      store.ID
	URL     string
	Types   []EventType
	Paused  bool
	Created time.Time
	// Behind is how many events of the log it has yet to be sent, or to pass over.
	Behind int64
	// LastFailure is empty if no delivery has failed.
	LastFailure  string
	LastFailedAt time.Time
	// HeaderNames are those of the admin's headers.
	HeaderNames []string
	// Secret is empty, unless it has just been made.
	Secret string
}

// WebhookInput is a new webhook or a change to one.
type WebhookInput struct {
	URL                  *string
	Types                *[]EventType
	Paused, RotateSecret *bool
	Headers              *map[string]string
}
