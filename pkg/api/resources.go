// Package api holds the types that cross a service's edge: what clients send,
// what they are shown, and what the services ask of each other. How any of it
// looks to a client is for a profile to say.
package api

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// Limits that hold in every profile.
const (
	MaxExtras = 32
	// MaxExtraBytes keeps PATCHes from growing a boat past what one body can hold.
	MaxExtraBytes = 64 << 10
	MaxLoads      = 1000
	MaxSongs      = 10_000
	// MaxAmount is the largest weight or volume, in whole units.
	MaxAmount = 9_999_999_999
	// MaxListed is the most boats shown with an owner.
	MaxListed = 1000
	// MaxCalls is for a voyage, and MaxPlannedBoats for a plan.
	MaxCalls        = 30
	MaxPlannedBoats = 100
)

// Person is what a token says of its bearer.
type Person struct {
	Sub       string `json:"sub"`
	Nickname  string `json:"nickname,omitempty"`
	Email     string `json:"email,omitempty"`
	FirstName string `json:"first_name,omitempty"`
	LastName  string `json:"last_name,omitempty"`
}

// OwnerRef names an owner. The zero value is nobody. Someone who is deleted
// and signs in again has the same Sub and a new ID.
type OwnerRef struct {
	ID  store.ID `json:"id"`
	Sub string   `json:"sub"`
}

// Actor is who asks for a change.
type Actor struct {
	Sub string `json:"sub"`
	// Unrestricted is set for a dispatcher, and on a route that anyone may use on anyone's boat.
	Unrestricted bool `json:"unrestricted"`
}

// May returns an error unless the actor may change what belongs to owner.
func (a Actor) May(owner OwnerRef) error {
	switch {
	case a.Unrestricted:
		return nil
	case owner.Sub == "":
		return fault.NoOwner
	case owner.Sub != a.Sub:
		return fault.NotOwner
	}
	return nil
}

// Extra is an attribute that a client invented. Its value is kept as JSON
// text, so that no store rounds a number or minds a name.
type Extra struct {
	Name string `json:"name"`
	JSON string `json:"json"`
}

// Reserved reports whether some profile shows a boat with this key. It is then
// never an extra attribute, so that what a GET returned can be sent back.
func Reserved(key string) bool {
	return slices.ContainsFunc([]string{"id", "self", "owner", "loads", "name", "type", "length", "public"},
		func(own string) bool { return strings.EqualFold(own, key) })
}

// Repeats reports whether a list has an item twice.
func Repeats[T cmp.Ordered](list []T) bool { return len(lists.Distinct(list)) < len(list) }

// Boat is a boat as its owner sees it.
type Boat struct {
	ID     store.ID
	Name   string
	Type   string
	Length int64
	Public bool
	Owner  OwnerRef
	Loads  []store.ID
	Extras []Extra
	// Capacity and Voyage are nil unless they were asked for. A boat with no voyage then has one with no calls.
	Capacity *Capacity
	Voyage   *Voyage
}

// Cargo is what clients say of a load. A zero value is absent.
type Cargo struct {
	Item string `json:"item"`
	// Volume and Weight are rounded up. Exact has those that are not whole numbers.
	Volume       int64  `json:"volume,omitzero"`
	Weight       int64  `json:"weight,omitzero"`
	CreationDate string `json:"creation_date,omitempty"`
	Origin       string `json:"origin,omitempty"`
	DeliveryDate string `json:"delivery_date,omitempty"`
	Exact        Size   `json:"exact,omitzero"`
	Reference    string `json:"reference,omitempty"`
	Destination  string `json:"destination,omitempty"`
	Customer     string `json:"customer,omitempty"`
	// Quantity is how many packages there are. The amounts are those of all together.
	Quantity int64   `json:"quantity,omitzero"`
	Details  Details `json:"details,omitzero"`
}

// Size returns the room that the cargo takes.
func (c Cargo) Size() Size {
	return Size{Weight: exactOr(c.Exact.Weight, c.Weight), Volume: exactOr(c.Exact.Volume, c.Volume)}
}

// SetSize sets the cargo's weight and volume.
func (c *Cargo) SetSize(s Size) {
	c.Weight, c.Exact.Weight = s.Weight.Split()
	c.Volume, c.Exact.Volume = s.Volume.Split()
}

// Load is a load with the boat that carries it, if any.
type Load struct {
	ID store.ID `json:"id"`
	Cargo
	Carrier     store.ID  `json:"carrier"`
	CarrierName string    `json:"carrier_name"`
	Status      Status    `json:"status"`
	Created     time.Time `json:"created"`
	Delivery    Delivery  `json:"delivery,omitzero"`
	// ETA is that of the call at which it is to land. Late says that this is after its date.
	ETA  time.Time `json:"-"`
	Late bool      `json:"-"`
}

// Delivery is how a load was delivered. One from before format 3 has no time and no boat.
type Delivery struct {
	At time.Time `json:"at,omitzero"`
	// Boat is zero if the load was ashore. BoatName is the one that it had then.
	Boat     store.ID `json:"boat,omitzero"`
	BoatName string   `json:"boat_name,omitempty"`
	Receipt
}

// Receipt is what a client says of a delivery.
type Receipt struct {
	ReceivedBy string `json:"received_by,omitempty"`
	Note       string `json:"note,omitempty"`
	Damaged    bool   `json:"damaged,omitzero"`
}

// BulkReport says how many of some loads were changed or deleted, and why the others were not.
type BulkReport struct {
	Done    int
	Refused []RefusedLoad
}

// RefusedLoad is one that was left as it was.
type RefusedLoad struct {
	Load   store.ID
	Reason *fault.Error
}

// Status is how far a load has come.
type Status string

// The statuses of a load.
const (
	Waiting   Status = "waiting"
	Aboard    Status = "aboard"
	Delivered Status = "delivered"
)

// Owner is a registered person with their boats.
type Owner struct {
	ID store.ID
	Person
	Fleet
}

// Fleet is the first MaxListed of an owner's boats, and the number of all.
type Fleet struct {
	Boats []store.ID `json:"boats"`
	Total int        `json:"total"`
}

// Song is a song with the playlists that have it.
type Song struct {
	ID        store.ID
	Name      string
	Artist    string
	Album     string
	Length    int64
	Playlists []store.ID
}

// Playlist is a list of songs.
type Playlist struct {
	ID          store.ID
	Name        string
	Description string
	Shuffle     bool
	Owner       OwnerRef
	Songs       []store.ID
}
