package loads

import (
	"context"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/web"
)

// values is a load's attributes as events show them, which is as the unified API does.
type values struct {
	Item         string         `json:"item"`
	Volume       jsontext.Value `json:"volume,omitzero"`
	Weight       jsontext.Value `json:"weight,omitzero"`
	CreationDate string         `json:"creation_date,omitempty"`
	Origin       string         `json:"origin,omitempty"`
	DeliveryDate string         `json:"delivery_date,omitempty"`
	Reference    string         `json:"reference,omitempty"`
	Destination  string         `json:"destination,omitempty"`
}

func valuesOf(c api.Cargo) values {
	return values{
		Item: c.Item, Volume: c.Size().Volume.JSON(), Weight: c.Size().Weight.JSON(), CreationDate: c.CreationDate,
		Origin: c.Origin, DeliveryDate: c.DeliveryDate, Reference: c.Reference, Destination: c.Destination,
	}
}

func (l *load) EventReference() string { return l.Reference }

// record adds the events of whatever has changed in a load.
func (s *server) record(ctx context.Context, before, l *load) {
	left := before.Carrier
	if l.Carrier == before.Carrier {
		left = ashore
	}
	switch {
	case l.Epitaph != "":
		s.outbox.Add(ctx, l, api.LoadDeleted, left)
	case l.Delivered && !before.Delivered:
		s.outbox.Add(ctx, l, api.LoadDelivered, left)
	case !l.Delivered && before.Delivered:
		s.outbox.Add(ctx, l, api.LoadReopened, ashore)
	case left != ashore:
		s.outbox.Add(ctx, l, api.LoadUnloaded, left)
	}
	if l.Cargo != before.Cargo {
		s.outbox.AddUpdated(ctx, l, api.LoadUpdated, valuesOf(before.Cargo), valuesOf(l.Cargo))
	}
	if l.Carrier != before.Carrier && l.Carrier != ashore {
		s.outbox.Add(ctx, l, api.LoadBoarded, l.Carrier)
	}
}

func (s *server) showHistory(ctx context.Context, r *web.Request) error {
	id := r.ID("load_id")
	exists := func(ctx context.Context) error {
		_, err := s.loads.Get(ctx, id)
		return err
	}
	return s.outbox.ShowHistory(ctx, r, api.HistoryQuery{Load: id}, exists, r.Caller.Sub != "")
}
