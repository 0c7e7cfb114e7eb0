package loads

import (
	"bytes"
	"context"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
)

// values is a load's attributes as events show them, which is as the unified API does.
type values api.Cargo

func (v values) MarshalJSON() ([]byte, error) {
	object := append(make([]byte, 0, 256), '{')
	for _, f := range loadfield.InAPI {
		value := f.Value(api.Cargo(v))
		if value == "" {
			continue
		}
		object = append(object, `"`+f.Name+`":`...)
		if f.Kind == loadfield.Amount {
			object = append(object, value...)
		} else {
			object, _ = jsontext.AppendQuote(object, value) // Its only error is for bytes that it replaced.
		}
		object = append(object, ',')
	}
	return append(bytes.TrimSuffix(object, []byte(",")), '}'), nil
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
		s.outbox.AddUpdated(ctx, l, api.LoadUpdated, values(before.Cargo), values(l.Cargo))
	}
	if l.Carrier != before.Carrier && l.Carrier != ashore {
		s.outbox.Add(ctx, l, api.LoadBoarded, l.Carrier)
	}
}

func (s *server) showHistory(ctx context.Context, r serve.Event) error {
	id := r.ID("load_id")
	exists := func(ctx context.Context) error {
		_, err := s.loads.Get(ctx, id)
		return err
	}
	return s.outbox.ShowHistory(ctx, r, api.HistoryQuery{Load: id}, exists, r.Caller.Sub != "")
}
