package loads

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/outbox"
	"github.com/marina-freight/marina/services/internal/voyages"
)

// load is the stored document.
type load struct {
	store.Meta `json:"-"`
	api.Cargo

	// These two, and the cargo's size, change only by ending the fence's epoch.
	Carrier   store.ID `json:"carrier,omitzero"`
	Delivered bool     `json:"delivered,omitzero"`
	lastMoves
	// Row is the key of the manifest's row that the load came from.
	Row string `json:"row,omitempty"`
	// Batch says which import has the load, and Corrected which plan of an import last changed it.
	Batch     store.ID `json:"batch,omitzero"`
	Corrected store.ID `json:"corrected,omitzero"`
	// AsImported, unless empty, is the identity that it had from its file before someone edited it.
	AsImported string       `json:"as_imported,omitempty"`
	Delivery   api.Delivery `json:"delivery,omitzero"`
	Boarding   boarding     `json:"boarding,omitzero"`
	// Tracking, unless empty, is the token of its link.
	Tracking string `json:"tracking,omitempty"`
	outbox.Box
}

// boarding is the last time that a load came aboard.
type boarding struct {
	Boat store.ID  `json:"boat"`
	At   time.Time `json:"at"`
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

func (l *load) position() api.Berth {
	return api.Berth{Load: l.ID, Carrier: l.Carrier, Epoch: l.Fence.Epoch, Size: l.Size(), Delivered: l.Delivered}
}

func (l *load) isWaiting() bool { return l.statusOn(l.Carrier) == api.Waiting }

// endEpochIfChanged follows an edit. A move on its way has reserved room for the load as it was.
func (l *load) endEpochIfChanged(before *load) {
	if l.position() != before.position() {
		l.Fence.End(before.Fence.Epoch)
	}
}

func (l *load) statusOn(carrier store.ID) api.Status {
	switch {
	case l.Delivered:
		return api.Delivered
	case carrier != ashore:
		return api.Aboard
	}
	return api.Waiting
}

// view shows the load on a boat. One that is being created or deleted is no
// boat yet, or any more, so the load is shown ashore.
func (l *load) view(ctx context.Context, carrier api.BoatSummary) api.Load {
	shown := api.Load{
		ID: l.ID, Cargo: l.Cargo, Carrier: carrier.ID, CarrierName: carrier.Name,
		Status: l.statusOn(carrier.ID), Created: time.UnixMicro(l.Created).UTC(), Delivery: l.delivery(),
	}
	voyages.RouteOf(carrier.Voyage).Expect(&shown, scope.From(ctx).TimeZone)
	return shown
}

func (l *load) apply(in api.LoadInput) error {
	before := l.Cargo
	loadfield.Apply(in, &l.Cargo)
	setAmount(&l.Volume, &l.Exact.Volume, in.Volume, in.ExactVolume)
	setAmount(&l.Weight, &l.Exact.Weight, in.Weight, in.ExactWeight)
	l.noteEdit(before)
	api.Set(&l.Details, in.Details)
	if in.DetailChanges != nil {
		for name, text := range in.DetailChanges.All() {
			l.Details = l.Details.With(name, text)
		}
		if err := l.Details.CheckCount(); err != nil {
			return fault.InvalidAttribute.At("details", err.Error())
		}
	}
	return l.checkComplete()
}

// setAmount keeps the decimals if a profile that knows none sends back the whole number that it showed.
func setAmount(whole *int64, exact *api.Amount, givenWhole *int64, givenExact *api.Amount) {
	if givenWhole != nil && *givenWhole != *whole {
		*exact = 0
	}
	api.Set(whole, givenWhole)
	api.Set(exact, givenExact)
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

// pass makes a move of the boats service, if the load is still in the epoch that it names.
func (l *load) pass(m api.Move, from api.Berth) {
	isRerouted := m.Port != "" && !voyages.PortNamed(m.Port).Is(voyages.PortNamed(l.Destination))
	// Only a replica of the first release tries to move a load that is delivered.
	if l.Delivered || isRerouted {
		l.Fence.End(from.Epoch)
	} else if l.Fence.Pass(from.Epoch, m.Attempt) {
		l.Carrier = m.To
		l.setDelivered(m.Deliver)
	}
}

// undo takes a move onto a boat back, or makes sure that it is never made.
func (l *load) undo(m api.Move, from api.Berth) {
	l.Fence.End(from.Epoch)
	if l.Carrier == m.To && l.Fence.Revoke(m.Attempt) {
		l.Carrier = ashore
	}
}

func (l *load) markDeleted() {
	tombstone, _ := json.Marshal(l.lastMoves) // It has only numbers.
	l.Epitaph = string(tombstone)
	l.Delete()
}

// Validate checks a load that is imported.
func (l *load) Validate() error {
	size := l.Size()
	switch {
	case l.Item == "" || l.Volume < 0 || l.Weight < 0 || l.checkComplete() != nil:
		return errors.New("a load needs an item, a volume or weight, and a date or origin")
	case max(l.Volume, l.Weight) > api.MaxAmount:
		return errors.New("a volume or weight is too large")
	case l.Quantity < 0 || l.Quantity > api.MaxAmount:
		return errors.New("a quantity is out of range")
	case cmp.Or(l.Exact.Volume, size.Volume) != size.Volume || cmp.Or(l.Exact.Weight, size.Weight) != size.Weight:
		return errors.New("an exact amount, rounded up, must be the whole one")
	case l.Delivered && l.Carrier != ashore:
		return errors.New("a delivered load has no carrier")
	case l.Tracking != "" && !isToken(l.Tracking):
		return errors.New("a tracking token must be 32 hexadecimal digits")
	}
	return l.Details.CheckCount()
}
