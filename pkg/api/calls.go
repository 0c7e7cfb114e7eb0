package api

import (
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
)

// The names of the services.
const (
	Boats     = "boats"
	Loads     = "loads"
	Owners    = "owners"
	Playlists = "playlists"
	Events    = "events"
	Tenants   = "tenants"
)

// What the loads service offers. Its answers leave out loads that do not exist.
var (
	// InspectLoads says where loads are.
	InspectLoads = peer.Call[[]store.ID, []Berth]{Service: Loads, Name: "inspect"}
	// FindLoads is InspectLoads before a move. It fails if one of them can take no more changes.
	FindLoads = peer.Call[[]store.ID, []Berth]{Service: Loads, Name: "find"}
	// MoveLoads moves each load that is still in the epoch given.
	MoveLoads = peer.Call[Move, []Berth]{Service: Loads, Name: "move"}
	// ReturnLoads undoes a move onto a boat: each load that its attempt moved goes ashore.
	ReturnLoads = peer.Call[Move, []Berth]{Service: Loads, Name: "return"}
	// FenceLoads ends the epochs given, and says where the loads are after that.
	FenceLoads = peer.Call[[]Berth, []Berth]{Service: Loads, Name: "fence"}
	// ReleaseLoads ends the epochs given, and takes each load off the carrier
	// given, if it is on it. That must be a boat that will never carry anything again.
	ReleaseLoads = peer.Call[[]Berth, peer.None]{Service: Loads, Name: "release"}
	// FindConsignments says where loads are and where they are to go, in the order asked.
	FindConsignments = peer.Call[[]store.ID, []Consignment]{Service: Loads, Name: "consignments"}
	// ListLoads returns a page of loads, without their carriers' names.
	ListLoads = peer.Call[LoadQuery, store.Page[Load]]{Service: Loads, Name: "list"}
)

// What the boats service offers.
var (
	// FindBoats describes those of the boats that exist.
	FindBoats = peer.Call[[]store.ID, []BoatSummary]{Service: Boats, Name: "find"}
	// PrepareMove has the boats concerned expect a move that the loads service
	// is about to make, and describes the boat that the load will be on.
	PrepareMove = peer.Call[Preparation, BoatSummary]{Service: Boats, Name: "prepare"}
	// SettleMove brings the boats of a preparation into line with the load.
	SettleMove = peer.Call[Preparation, peer.None]{Service: Boats, Name: "settle"}
	// FindCapacities gives those of the boats that exist.
	FindCapacities = peer.Call[[]store.ID, map[store.ID]Capacity]{Service: Boats, Name: "capacities"}
	// FindSailings describes the boats for a plan. It refuses one that is named and that the actor may not load.
	FindSailings = peer.Call[SailingQuery, []Sailing]{Service: Boats, Name: "sailings"}
	// FindFleets returns the boats of owners, in the order asked.
	FindFleets = peer.Call[[]FleetQuery, []Fleet]{Service: Boats, Name: "fleets"}
	// SetOwner changes a boat's owner if the deed is still in the epoch given.
	SetOwner = peer.Call[Deed, peer.None]{Service: Boats, Name: "set-owner"}
)

// What the owners service offers.
var (
	// RegisterOwner returns a person's record, which it creates if there is none.
	RegisterOwner = peer.Call[Person, OwnerRef]{Service: Owners, Name: "register"}
	// FindOwner returns the owner with a sub.
	FindOwner = peer.Call[string, OwnerRef]{Service: Owners, Name: "find"}
	// CheckOwners says what has become of owners.
	CheckOwners = peer.Call[[]store.ID, map[store.ID]store.Fate]{Service: Owners, Name: "check"}
)

// Depart returns the call that makes a service delete all that an owner has.
func Depart(service string) peer.Call[store.ID, peer.None] {
	return peer.Call[store.ID, peer.None]{Service: service, Name: "depart"}
}

// Berth is where a load is during one epoch of its fence. Carrier zero is ashore.
type Berth struct {
	Load    store.ID `json:"load"`
	Carrier store.ID `json:"carrier,omitzero"`
	Epoch   int64    `json:"epoch,omitzero"`
	// Moved, in the answer to a Move, says that the attempt moved this load.
	Moved bool `json:"moved,omitzero"`
	// Size and Delivered hold for the epoch too. A replica of the first release gives neither.
	Size      Size `json:"size,omitzero"`
	Delivered bool `json:"delivered,omitzero"`
}

// Move is an attempt to put loads on a boat, or ashore.
type Move struct {
	// Attempt identifies this try to each load's fence. A copy of the call has the same.
	Attempt store.ID `json:"attempt"`
	From    []Berth  `json:"from"`
	To      store.ID `json:"to"`
	// Deliver marks the loads as delivered, on a move ashore.
	Deliver bool `json:"deliver,omitzero"`
	// CarrierName is that of the boat which delivers them.
	CarrierName string `json:"carrier_name,omitempty"`
	// Port, unless empty, keeps a load where it is if it has another destination.
	Port string `json:"port,omitempty"`
}

// Preparation announces a move of one load.
type Preparation struct {
	Saga  string   `json:"saga"`
	Actor Actor    `json:"actor"`
	From  Berth    `json:"from"`
	To    store.ID `json:"to"`
	// Size is the load's size afterwards. If only that changes, To is the boat that it is on.
	Size Size `json:"size,omitzero"`
}

// LoadQuery asks for the loads on a boat, or with Carrier zero for all.
type LoadQuery struct {
	Carrier store.ID    `json:"carrier"`
	Page    store.Query `json:"page"`
}

// BoatSummary is what other services need to know of a boat.
type BoatSummary struct {
	ID        store.ID `json:"id"`
	Name      string   `json:"name"`
	Owner     OwnerRef `json:"owner"`
	DeedEpoch int64    `json:"deed_epoch"`
	Voyage    *Voyage  `json:"voyage,omitzero"`
	// Unreadable says that the boat's document is damaged, so only its ID is known.
	Unreadable bool `json:"unreadable,omitzero"`
}

// Err returns a fault.Unreadable if the boat cannot be read.
func (b BoatSummary) Err() error {
	if b.Unreadable {
		return fault.Unreadable.Withf("%s %d", Boats, b.ID)
	}
	return nil
}

// FleetQuery asks for an owner's boats.
type FleetQuery struct {
	Owner      OwnerRef `json:"owner"`
	PublicOnly bool     `json:"public_only"`
}

// Deed is an attempt to give a boat to an owner, or to nobody.
type Deed struct {
	Attempt store.ID `json:"attempt"`
	Boat    store.ID `json:"boat"`
	Epoch   int64    `json:"epoch"`
	Owner   OwnerRef `json:"owner"`
}
