package loads

import (
	"bytes"
	"context"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
)

// values is a load's attributes as events show them, which is as the unified API does.
type values struct {
	api.Cargo
	receipt api.Receipt
	// isTracked says that it has a tracking link. No event has the token.
	isTracked bool
}

func (v values) MarshalJSON() ([]byte, error) {
	object := append(make([]byte, 0, 256), '{')
	for _, f := range loadfield.InAPI {
		value := f.Value(v.Cargo)
		if value == "" {
			continue
		}
		object = append(object, `"`+f.Name+`":`...)
		if f.IsNumber() {
			object = append(object, value...)
		} else {
			object, _ = jsontext.AppendQuote(object, value) // Its only error is for bytes that it replaced.
		}
		object = append(object, ',')
	}
	if v.Details != "" {
		object = append(v.Details.AppendObject(append(object, `"details":`...)), ',')
	}
	if v.isTracked {
		object = append(object, `"tracking":true,`...)
	}
	if v.receipt != (api.Receipt{}) {
		receipt, err := json.Marshal(v.receipt)
		if err != nil {
			return nil, err
		}
		object = append(append(object, `"delivery":`...), receipt...)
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
	case l.Delivered && !before.Delivered && l.Delivery.Receipt != (api.Receipt{}):
		s.outbox.AddWith(ctx, l, api.LoadDelivered, left, values{receipt: l.Delivery.Receipt})
	case l.Delivered && !before.Delivered:
		s.outbox.Add(ctx, l, api.LoadDelivered, left)
	case !l.Delivered && before.Delivered:
		s.outbox.Add(ctx, l, api.LoadReopened, ashore)
	case left != ashore:
		s.outbox.Add(ctx, l, api.LoadUnloaded, left)
	}
	was, is := values{Cargo: before.Cargo}, values{Cargo: l.Cargo}
	was.isTracked, is.isTracked = before.Tracking != "", l.Tracking != ""
	if before.Delivered && l.Delivered {
		was.receipt, is.receipt = before.Delivery.Receipt, l.Delivery.Receipt
	}
	if was != is {
		s.outbox.AddUpdated(ctx, l, api.LoadUpdated, was, is)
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
