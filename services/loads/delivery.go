package loads

import (
	"context"
	"time"

	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
)

func (s *server) deliverLoad(ctx context.Context, r serve.Receipt) error {
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	c := change{id: r.ID("load_id"), actor: r.BoatActor(), precondition: r.Unchanged, apply: func(l *load) error {
		l.setDelivered(true)
		api.Set(&l.Delivery.ReceivedBy, in.ReceivedBy)
		api.Set(&l.Delivery.Note, in.Note)
		api.Set(&l.Delivery.Damaged, in.Damaged)
		return nil
	}}
	_, err = s.move(ctx, move{change: c, saga: "deliver", to: ashore})
	return err
}

func (s *server) reopenLoad(ctx context.Context, r serve.Load) error {
	reopen := func(l *load) error {
		l.setDelivered(false)
		return nil
	}
	_, err := s.edit(ctx, change{id: r.ID("load_id"), actor: r.BoatActor(), precondition: r.Unchanged, apply: reopen})
	return err
}

// setDelivered forgets an earlier delivery.
func (l *load) setDelivered(delivered bool) {
	if delivered != l.Delivered {
		l.Delivered, l.Delivery = delivered, api.Delivery{}
	}
}

// dateMove notes the time and the boat, if a change has put a load aboard or delivered it.
func (s *server) dateMove(before, l *load, boatName string) {
	if s.loads.Format() < cargoFormat {
		return
	}
	now := time.Now().UTC().Truncate(time.Second)
	if l.Carrier != before.Carrier && l.Carrier != ashore {
		l.Boarding = boarding{Boat: l.Carrier, At: now}
	}
	if l.Delivered && !before.Delivered {
		l.Delivery.At, l.Delivery.Boat, l.Delivery.BoatName = now, before.Carrier, boatName
	}
}

// delivery is empty unless the load is delivered. Release 0.2.0 leaves the rest behind when it takes a delivery back.
func (l *load) delivery() api.Delivery {
	if !l.Delivered {
		return api.Delivery{}
	}
	return l.Delivery
}

// dayDelivered returns "" if that is not known.
func (l *load) dayDelivered(zone *time.Location) string {
	if l.delivery().At.IsZero() {
		return ""
	}
	return l.Delivery.At.In(zone).Format(time.DateOnly)
}
