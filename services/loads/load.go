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
	lastMoves
}

// ashore is the carrier of a load that is on no boat.
const ashore store.ID = 0

// lastMoves is what repeated messages need to know of a load. It stays in the
// tombstone when the load is deleted.
type lastMoves struct {
	Fence saga.Fence `json:"fence,omitzero"`
	// FormerCarrier is the boat that an edit or a deletion last took the load off.
	FormerCarrier store.ID `json:"former,omitzero"`
}

func carrierTag(boat store.ID) string { return "carrier:" + boat.String() }

func (l *load) Index() store.Index { return store.Index{Tags: []string{carrierTag(l.Carrier)}} }

func (l *load) position() api.Berth {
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
	return l.checkComplete()
}

func (l *load) checkComplete() error {
	switch {
	case l.Volume == 0 && l.Weight == 0:
		return fault.InvalidAttribute.At("volume", "a load must keep one of volume, weight")
	case l.CreationDate == "" && l.Origin == "" && l.DeliveryDate == "":
		return fault.InvalidAttribute.At("creation_date", "a load must keep one of creation_date, origin, delivery_date")
	}
	return nil
}

// moveTo changes the carrier for an edit or a deletion.
func (l *load) moveTo(carrier store.ID) {
	if carrier == l.Carrier {
		return
	}
	l.Fence.End(l.Fence.Epoch)
	l.FormerCarrier = l.Carrier
	l.Carrier = carrier
}

// release ends an epoch, and takes the load off a boat that is being deleted if it is on that boat.
func (l *load) release(from api.Berth) {
	if l.Carrier != from.Carrier {
		l.Fence.End(from.Epoch)
		return
	}
	l.Fence.End(l.Fence.Epoch)
	l.Carrier = ashore
}

func (l *load) markDeleted() error {
	tombstone, err := json.Marshal(l.lastMoves)
	if err != nil {
		return err
	}
	l.Epitaph = string(tombstone)
	l.Delete()
	return nil
}

// Validate checks a load that is imported.
func (l *load) Validate() error {
	if l.Item == "" || l.Volume < 0 || l.Weight < 0 || l.checkComplete() != nil {
		return errors.New("a load needs an item, a volume or weight, and a date or origin")
	}
	return nil
}
