package loads

import (
	"context"
	"fmt"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/words"
)

// order is that of a list which is sorted by a column.
type order struct {
	store.Sort[*load]
	// name is the parameter's value. It begins each cursor, so that none is used with another order.
	name  string
	isDue bool
}

type sortKey = func(context.Context, *load) (string, error)

var errOtherOrder = fault.InvalidParameter.At("cursor", "is from a list in another order")

// readOrder returns nil for the order of creation.
func (s *server) readOrder(r *web.Request) (*order, error) {
	if !r.Route.Takes("sort") || !r.HTTP.URL.Query().Has("sort") {
		return nil, nil
	}
	o := &order{name: r.Filter("sort")}
	column := strings.TrimPrefix(o.name, "-")
	if strings.EqualFold(column, "created") {
		return nil, nil
	}
	o.Key = s.keyOf(column)
	if o.Key == nil {
		columns := strings.Join(append(loadfield.Names(loadfield.InForm), loadfield.OtherSorts...), ", ")
		return nil, fault.InvalidParameter.At("sort", "must be one of "+columns+" or detail.NAME, with - before it to reverse")
	}
	o.isDue = strings.EqualFold(column, loadfield.All[loadfield.DeliveryDate].Name)
	if o.isDue {
		return o, s.needCargoFormat()
	}
	return o, nil
}

// keyOf returns nil for what is no column.
func (s *server) keyOf(column string) sortKey {
	switch strings.ToLower(column) {
	case "carrier":
		return s.keyAboard(func(l api.Load) string { return words.SortKey(l.CarrierName) })
	case "eta":
		return s.keyAboard(func(l api.Load) string { return numberKey(l.ETA.Unix()) })
	}
	key := plainKey(column)
	if key == nil {
		return nil
	}
	return func(_ context.Context, l *load) (string, error) { return key(l), nil }
}

func plainKey(column string) func(*load) string {
	if name, isDetail := strings.CutPrefix(column, loadfield.DetailPrefix); isDetail && strings.TrimSpace(name) != "" {
		return detailKey(words.Spellings(strings.TrimSpace(name))[0])
	}
	switch column = strings.ToLower(column); column {
	case "id":
		return func(l *load) string { return numberKey(int64(l.ID)) }
	case "status":
		return func(l *load) string { return string(l.statusOn(l.Carrier)) }
	case "delivered_at":
		return func(l *load) string { return numberKey(l.delivery().At.Unix()) }
	case "received_by":
		return func(l *load) string { return words.SortKey(l.delivery().ReceivedBy) }
	case "delivery_note":
		return func(l *load) string { return words.SortKey(l.delivery().Note) }
	case "damaged":
		return damageKey
	case loadfield.All[loadfield.DeliveryDate].Name:
		return (*load).due
	}
	switch f := loadfield.Named(column); {
	case f == nil:
		return nil
	case f.Kind == loadfield.Amount:
		return func(l *load) string { return numberKey(int64(f.Amount(l.Size()))) }
	case f.Kind == loadfield.Date:
		return func(l *load) string { return f.Day(l.Cargo) }
	default:
		return func(l *load) string { return words.SortKey(f.Get(l.Cargo)) }
	}
}

func numberKey(n int64) string {
	if n <= 0 {
		return ""
	}
	return fmt.Sprintf("%016x", n)
}

// damageKey gives the others no value, so that the damaged come first.
func damageKey(l *load) string {
	if l.delivery().Damaged {
		return "damaged"
	}
	return ""
}

func detailKey(spelling string) func(*load) string {
	return func(l *load) string {
		for name, text := range l.Details.All() {
			if words.Spellings(name)[0] == spelling {
				return words.SortKey(text)
			}
		}
		return ""
	}
}

// keyAboard is for a column that depends on a load's boat. It asks for each boat once.
func (s *server) keyAboard(key func(api.Load) string) sortKey {
	known := map[store.ID]api.BoatSummary{}
	return func(ctx context.Context, l *load) (string, error) {
		if _, isKnown := known[l.Carrier]; !isKnown {
			boats, err := s.carriers(ctx, l)
			if err != nil {
				return "", err
			}
			known[l.Carrier] = boats[l.Carrier]
		}
		return key(l.view(ctx, known[l.Carrier])), nil
	}
}

func (o *order) page(ctx context.Context, loads *store.Collection[*load], f filter, q store.Query) (store.Page[*load], error) {
	prefix := strings.ToLower(o.name) + "="
	key, isOwn := strings.CutPrefix(q.After.SortKey, prefix)
	if !isOwn && q.After != (store.Cursor{}) {
		return store.Page[*load]{}, errOtherOrder
	}
	q.After.SortKey = key
	if o.isDue {
		ranks, _ := f.ranks()
		o.Range = &ranks
	}
	page, err := loads.SearchSorted(ctx, q, f.search(o.isDue), &o.Sort)
	if page.Next != (store.Cursor{}) {
		page.Next.SortKey = prefix + page.Next.SortKey
	}
	return page, adviseIfTooMany(err, "sort")
}
