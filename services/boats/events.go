package boats

import (
	"context"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/mergepatch"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/tenant"
)

// values is a boat's attributes as events show them. Its loads have events of their own.
type values struct {
	Name     string         `json:"name"`
	Type     string         `json:"type"`
	Length   int64          `json:"length"`
	Public   bool           `json:"public"`
	Owner    string         `json:"owner,omitempty"`
	Extras   jsontext.Value `json:"extras,omitzero"`
	Capacity limitValues    `json:"capacity,omitzero"`
}

type limitValues struct {
	Weight jsontext.Value `json:"weight"`
	Volume jsontext.Value `json:"volume"`
}

// voyageValues is a voyage as its events show it. Port is the one that was reached.
type voyageValues struct {
	Port   string      `json:"port,omitempty"`
	Voyage *api.Voyage `json:"voyage"`
}

func (b *boat) values() values {
	v := values{
		Name: b.Name, Type: b.Type, Length: b.Length, Public: b.Public, Owner: b.Owner.Sub,
		Capacity: limitValues{b.Limit.Weight.JSON(), b.Limit.Volume.JSON()},
	}
	if len(b.Extras) > 0 {
		v.Extras = jsontext.Value(mergepatch.Object(b.Extras))
	}
	return v
}

// recorded returns a change to a boat's attributes that also adds its event.
func (s *server) recorded(ctx context.Context, change func(*boat) error) func(*boat) error {
	return func(b *boat) error {
		before, room := b.values(), s.outbox.CheckRoom(b)
		if err := change(b); err != nil {
			return err
		}
		s.outbox.AddUpdated(ctx, b, api.BoatUpdated, before, b.values())
		return room
	}
}

// remove deletes a boat that carries nothing.
func (s *server) remove(ctx context.Context, b *boat) {
	b.Delete()
	s.outbox.Add(ctx, b, api.BoatDeleted, 0)
}

func (s *server) showHistory(ctx context.Context, r serve.Event) error {
	mayRead := func(ctx context.Context) error {
		_, err := s.getReadable(ctx, r.Request)
		return err
	}
	return s.outbox.ShowHistory(ctx, r, api.HistoryQuery{Boat: r.ID("boat_id")}, mayRead, r.Role >= tenant.Viewer)
}
