package api

import (
	"time"

	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
)

// TenantInput is the body of a PUT or a PATCH of a tenant.
type TenantInput struct {
	ID        *string
	Suspended *bool
	// Settings has the keys of an entry in the tenants file.
	Settings []Extra
}

// Tenant is what an operator sees of one.
type Tenant struct {
	ID     string
	InFile bool
	// Settings is a JSON object with the keys that are in force. It has no secret.
	Settings           string
	Suspended, Erasing bool
	// Problem, unless empty, says why the tenant is not served as it was declared.
	Problem string
	Changes []TenantChange
	Usage   *Usage
}

// TenantChange records who changed a tenant.
type TenantChange struct {
	Action string    `json:"action"`
	Author string    `json:"author"`
	Time   time.Time `json:"time"`
	// Keys names the settings that were changed.
	Keys []string `json:"keys,omitempty"`
}

// Usage is what a tenant has stored.
type Usage struct {
	Boats, Loads, Owners int
	// LastChange is that of a boat or a load. It is zero if there is none, or if no history is kept.
	LastChange time.Time
}

// What the events service offers to the tenants service. A time is in Unix microseconds, or zero for none.
var (
	// LastEvent gives the time of the log's last event.
	LastEvent = peer.Call[peer.None, int64]{Service: Events, Name: "last"}
	// ExpireEvents removes the events before a time, and gives the time of the oldest that is left.
	ExpireEvents = peer.Call[int64, int64]{Service: Events, Name: "expire"}
)

// CountStored returns the call that counts the boats, the loads or the owners.
func CountStored(service string) peer.Call[peer.None, int] {
	return peer.Call[peer.None, int]{Service: service, Name: "count"}
}

// EraseTenant returns the call that makes a service remove a tenant's records for a
// while, and say whether all are gone. It does nothing unless that generation is being erased.
func EraseTenant(service string) peer.Call[store.ID, bool] {
	return peer.Call[store.ID, bool]{Service: service, Name: "erase"}
}
