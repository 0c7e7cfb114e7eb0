package events

import (
	"context"
	"errors"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
)

// A tenant's events are numbered from 1, and stored in batches. A batch's ID is the number of its first
// event, so it can be stored only after the one before, and only one writer can store it. No number
// is given out before its event is there, so a reader that follows the numbers misses nothing.

// batch is the stored document. Its Created is later than the last batch's, and not before any of its events.
type batch struct {
	store.Meta `json:"-"`
	Events     []api.Event `json:"events,omitempty"`
	// Expired replaces the events by their count, in the one batch that is kept to say where the log goes on.
	Expired int `json:"expired,omitzero"`
}

// mostInBatch is what a position has room for. No batch is half as large.
const mostInBatch = 1<<12 - 1

func loadTag(id store.ID) string        { return store.Term("load:" + id.String()) }
func boatTag(id store.ID) string        { return store.Term("boat:" + id.String()) }
func typeTag(kind api.EventType) string { return store.Term("type:" + string(kind)) }

func (b *batch) Index() store.Index {
	var tags []string
	for _, e := range b.Events {
		tags = append(tags, typeTag(e.Type))
		if e.Load != 0 {
			tags = append(tags, loadTag(e.Load))
		}
		if e.Boat != 0 {
			tags = append(tags, boatTag(e.Boat))
		}
	}
	slices.Sort(tags)
	return store.Index{Tags: slices.Compact(tags)}
}

// Validate checks a batch that is imported.
func (b *batch) Validate() error {
	if count := b.end().Count; count < 1 || count > mostInBatch || b.Expired < 0 {
		return errors.New("a batch needs 1 to 4,095 events")
	}
	isObject := func(text string) bool { return text == "" || (text[0] == '{' && jsontext.Value(text).IsValid()) }
	for _, e := range b.Events {
		_, record := e.Record()
		if e.Key < 1 || record < 1 || !slices.Contains(api.EventTypes(), e.Type) || !isObject(e.Old) || !isObject(e.New) {
			return errors.New("an event needs a key, a type, a load or a boat, and values that are JSON objects")
		}
	}
	return nil
}

// position is a place in the log: after the first Count events of a batch.
type position struct {
	Batch store.ID `json:"batch"`
	Count int      `json:"count"`
}

var start = position{Batch: 1}

// number is that of the event before the position.
func (p position) number() int64 { return int64(p.Batch) + int64(p.Count) - 1 }

// cursor packs a position for clients. With the event's key, it is an id that a restored log does not give out again.
func (p position) cursor(key store.ID) store.Cursor {
	return store.Cursor{Created: int64(p.Batch)*(mostInBatch+1) + int64(p.Count), ID: key}
}

// noKey is in a cursor that names a position and no event.
const noKey = store.MaxID

func positionOf(c store.Cursor) position {
	return position{Batch: store.ID(c.Created / (mostInBatch + 1)), Count: int(c.Created % (mostInBatch + 1))}
}

// end is the position after the batch. That of the empty batch, which stands for an empty log, is the start.
func (b *batch) end() position {
	return position{Batch: max(b.ID, start.Batch), Count: len(b.Events) + b.Expired}
}

// event returns the ith event, with its cursor.
func (b *batch) event(i int) api.Event {
	e := b.Events[i]
	e.Cursor = position{b.ID, i + 1}.cursor(e.Key)
	return e
}

func (b *batch) lastCursor() store.Cursor {
	if len(b.Events) == 0 {
		return b.end().cursor(noKey)
	}
	return b.event(len(b.Events) - 1).Cursor
}

// head returns the last batch.
func (s *server) head(ctx context.Context) (*batch, error) {
	page, err := s.batches.WholePage(ctx, store.Query{Tag: store.All, Newest: true, Limit: 1})
	if err != nil || len(page.Items) == 0 {
		return &batch{}, err
	}
	return page.Items[0], nil
}

func (s *server) lastEvent(ctx context.Context, _ peer.None) (int64, error) {
	head, err := s.head(ctx)
	return head.Created, err
}

// append adds events to the log, or returns store.ErrDuplicate if head is not its last batch.
func (s *server) append(ctx context.Context, head *batch, events []api.Event) (*batch, error) {
	place := store.Cursor{Created: head.Created + 1, ID: store.ID(head.end().number() + 1)}
	for _, e := range events {
		place.Created = max(place.Created, e.Time)
	}
	b := &batch{Events: events}
	return b, s.batches.InsertAt(ctx, b, place)
}
