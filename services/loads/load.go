package loads

import (
	"errors"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// load is the stored document.
type load struct {
	store.Meta `json:"-"`
	api.Cargo

	// Carrier changes only by ending the fence's epoch.
	Carrier store.ID `json:"carrier,omitzero"`
	wake
}

// wake is what repeated messages need to know of a load's last moves. It is
// kept when the load is deleted.
type wake struct {
	Fence saga.Fence `json:"fence,omitzero"`
	// Former is the boat that a change last took the load off.
	Former store.ID `json:"former,omitzero"`
}

func carrierTag(boat store.ID) string { return "carrier:" + boat.String() }

func (l *load) Index() store.Index { return store.Index{Tags: []string{carrierTag(l.Carrier)}} }

func (l *load) berth() api.Berth {
	return api.Berth{Load: l.ID, Carrier: l.Carrier, Epoch: l.Fence.Epoch}
}

// view shows the load on a boat. One that is being created or deleted is no
// boat yet, or any more, so the load is shown ashore.
func (l *load) view(carrier api.BoatSummary) api.Load {
	return api.Load{ID: l.ID, Cargo: l.Cargo, Carrier: carrier.ID, CarrierName: carrier.Name}
}

func (l *load) apply(in api.LoadInput) error {
	api.Set(&l.Item, in.Item)
	api.Set(&l.Volume, in.Volume)
	api.Set(&l.Weight, in.Weight)
	api.Set(&l.CreationDate, in.CreationDate)
	api.Set(&l.Origin, in.Origin)
	api.Set(&l.DeliveryDate, in.DeliveryDate)
	switch {
	case l.Volume == 0 && l.Weight == 0:
		return fault.InvalidAttribute.At("volume", "a load must keep one of volume, weight")
	case l.CreationDate == "" && l.Origin == "" && l.DeliveryDate == "":
		return fault.InvalidAttribute.At("creation_date", "a load must keep one of creation_date, origin, delivery_date")
	}
	return nil
}

func (l *load) discard() error {
	epitaph, err := json.Marshal(l.wake)
	l.Epitaph = string(epitaph)
	l.Delete()
	return err
}

// Validate checks a load that is imported.
func (l *load) Validate() error {
	if l.Item == "" || l.Volume < 0 || l.Weight < 0 || l.apply(api.LoadInput{}) != nil {
		return errors.New("a load needs an item, a volume or weight, and a date or origin")
	}
	return nil
}
