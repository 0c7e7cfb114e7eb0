package events

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	// A page ends early when its events have so many bytes, or when so many have been passed over.
	mostPageBytes = 256 << 10
	mostPassed    = 50_000
)

// scan yields the batches that have a tag, from a place on. It reads more at once while they are small.
func (s *server) scan(ctx context.Context, tag string, after store.Cursor) iter.Seq2[*batch, error] {
	return func(yield func(*batch, error) bool) {
		for q := (store.Query{Tag: tag, After: after, Limit: 2}); ; {
			page, err := s.batches.WholePage(ctx, q)
			if err != nil {
				yield(nil, err)
				return
			}
			events := 0
			for _, b := range page.Items {
				events += len(b.Events)
				if !yield(b, nil) {
					return
				}
			}
			if page.Next == (store.Cursor{}) {
				return
			}
			q.After = page.Next
			q.Limit = min(max(q.Limit*1000/(events+1), 2), 32)
		}
	}
}

// selection is the events that someone wants.
type selection struct {
	// tag is one that each of their batches has.
	tag     string
	matches func(api.Event) bool
}

// ofTypes selects all events if there are no types.
func ofTypes(types []api.EventType) selection {
	sel := selection{store.All, func(e api.Event) bool { return len(types) == 0 || slices.Contains(types, e.Type) }}
	if len(types) == 1 {
		sel.tag = typeTag(types[0])
	}
	return sel
}

// excerpt is some selected events.
type excerpt struct {
	events []api.Event
	// last is the cursor of the last event that was looked at, and ended says that no other follows it.
	last  store.Cursor
	ended bool
}

// read returns up to limit selected events after a position, of which it has been given the batch.
func (s *server) read(ctx context.Context, sel selection, from *batch, count int, q store.Query) (x excerpt, err error) {
	skip, bytes, passed := q.Offset, 0, 0
	// add returns false once the page is full.
	add := func(b *batch, first int) bool {
		for i := first; i < len(b.Events); i++ {
			e := b.event(i)
			switch {
			case !sel.matches(e):
				passed++
			case len(x.events) == q.Limit || bytes >= mostPageBytes:
				return false
			case skip > 0:
				skip--
			default:
				x.events = append(x.events, e)
				bytes += e.Size()
			}
			x.last = e.Cursor
		}
		return passed < mostPassed || skip > 0
	}
	if !add(from, count) {
		return x, nil
	}
	for b, err := range s.scan(ctx, sel.tag, from.Cursor) {
		if err != nil || !add(b, 0) {
			return x, err
		}
	}
	x.ended = true
	return x, nil
}

func (s *server) readHistory(ctx context.Context, q api.HistoryQuery) (page store.Page[api.Event], err error) {
	sel := selection{boatTag(q.Boat), func(e api.Event) bool { return e.Boat == q.Boat }}
	if q.Boat == 0 {
		sel = selection{loadTag(q.Load), func(e api.Event) bool { return q.Load != 0 && e.Load == q.Load }}
	}
	from, after := &batch{}, positionOf(q.Page.After)
	if q.Page.After != (store.Cursor{}) {
		from, err = s.locate(ctx, "cursor", q.Page.After)
	}
	if errors.Is(err, fault.CursorExpired) {
		from, err = &batch{}, nil // All that is left comes after it.
	}
	if err != nil {
		return page, err
	}
	x, err := s.read(ctx, sel, from, after.Count, q.Page)
	page.Items = x.events
	if !x.ended {
		page.Next = x.last
	}
	return page, err
}

// readFeed returns a page whose Next is always there. With no cursor it begins at the oldest event that is kept.
func (s *server) readFeed(ctx context.Context, sel selection, q store.Query) (page store.Page[api.Event], err error) {
	// All up to here is there to be read, so a search that ends may move the cursor this far.
	head := &batch{}
	if q.Newest || sel.tag != store.All || q.After == (store.Cursor{}) {
		head, err = s.head(ctx)
	}
	if err != nil {
		return page, err
	}
	if q.Newest {
		return store.Page[api.Event]{Next: head.lastCursor()}, nil
	}
	from := &batch{}
	if q.After != (store.Cursor{}) {
		from, err = s.locate(ctx, "after", q.After)
	}
	if err != nil {
		return page, err
	}
	x, err := s.read(ctx, sel, from, positionOf(q.After).Count, q)
	next := latest(q.After, x.last)
	if x.ended {
		next = latest(next, head.lastCursor())
	}
	return store.Page[api.Event]{Items: x.events, Next: next}, err
}

func latest(a, b store.Cursor) store.Cursor {
	if b.Created > a.Created {
		return b
	}
	return a
}

// locate returns the batch of a cursor that a parameter gave, if no event after it has expired.
func (s *server) locate(ctx context.Context, parameter string, c store.Cursor) (*batch, error) {
	p := positionOf(c)
	unknown := fault.InvalidParameter.At(parameter, "is not the id of an event of this tenant")
	b, err := s.batches.Get(ctx, p.Batch)
	if errors.Is(err, fault.CursorExpired) {
		oldest, err := s.batches.Find(ctx, store.Query{Tag: store.All, Limit: 1})
		switch {
		case err != nil:
			return nil, err
		case len(oldest) > 0 && p.Batch >= start.Batch && p.Batch < oldest[0].ID:
			return nil, fault.CursorExpired
		case p == start:
			return &batch{}, nil
		}
		return nil, unknown
	}
	switch {
	case err != nil:
		return nil, err
	case p.Count > b.end().Count:
		return nil, unknown
	case p.Count < b.Expired:
		return nil, fault.CursorExpired
	case c.ID != noKey && b.Expired == 0 && (p.Count == 0 || b.Events[p.Count-1].Key != c.ID):
		return nil, unknown
	}
	return b, nil
}
