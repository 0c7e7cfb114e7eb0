package outbox

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const (
	// One call takes at most so many events, and not much more than so many bytes.
	mostTaken      = 1000
	mostBytesTaken = 512 << 10
	// readAtOnce is how many documents are in memory together.
	readAtOnce = 200
)

// Call returns the route of api.TakeEvents.
func (o *Outbox[T]) Call() peer.Route { return api.TakeEvents(o.documents.Name()).Serve(o.take) }

func (o *Outbox[T]) take(ctx context.Context, logged map[store.ID][]store.ID) (api.Outgoing, error) {
	select {
	case o.reading <- struct{}{}:
		defer func() { <-o.reading }()
	case <-ctx.Done():
		return api.Outgoing{}, ctx.Err()
	}
	for ids := range slices.Chunk(slices.Sorted(maps.Keys(logged)), readAtOnce) {
		some := make(map[store.ID][]store.ID, len(ids))
		for _, id := range ids {
			some[id] = logged[id]
		}
		if err := o.remove(ctx, some); err != nil {
			return api.Outgoing{}, err
		}
	}
	return o.oldest(ctx, mostTaken)
}

// remove takes the keys of each document's events that are in the log.
func (o *Outbox[T]) remove(ctx context.Context, logged map[store.ID][]store.ID) error {
	return o.documents.Dequeue(ctx, queue, logged, func(doc T) {
		b, keys := doc.box(), logged[idOf(doc)]
		b.Events = slices.DeleteFunc(b.Events, func(e api.Event) bool { return slices.Contains(keys, e.Key) })
	})
}

// oldest returns the oldest events. Of each document it has the first ones, in their order.
func (o *Outbox[T]) oldest(ctx context.Context, most int) (out api.Outgoing, err error) {
	// One more, so that there are too many if any document is left unread.
	ids, err := o.documents.FirstByTerm(ctx, queue.TermPrefix, most+1)
	if err != nil {
		return out, err
	}
	// The index gives a document twice if it changed meanwhile.
	for some := range slices.Chunk(lists.Distinct(ids), readAtOnce) {
		docs, err := o.documents.WithRemains(ctx, some)
		if err != nil {
			return out, err
		}
		// The documents that follow have no event before this.
		var unreadFrom int64
		for _, doc := range docs {
			events := o.eventsOf(doc)
			out.Events = append(out.Events, events...)
			if len(events) > 0 {
				unreadFrom = max(unreadFrom, events[0].Time)
			}
		}
		slices.SortStableFunc(out.Events, func(a, b api.Event) int { return cmp.Compare(a.Time, b.Time) })
		fitting := firstThatFit(out.Events, most)
		out = api.Outgoing{Events: fitting, More: out.More || len(fitting) < len(out.Events)}
		if out.More && fitting[len(fitting)-1].Time <= unreadFrom {
			break
		}
	}
	return out, nil
}

func firstThatFit(events []api.Event, most int) []api.Event {
	bytes := 0
	for i, e := range events {
		if i == most || bytes >= mostBytesTaken {
			return events[:i]
		}
		bytes += e.Size()
	}
	return events
}

// eventsOf returns a document's events with its ID, which a new document does not know when it stores the first.
func (o *Outbox[T]) eventsOf(doc T) []api.Event {
	events := doc.box().Events
	for i := range events {
		if o.documents.Name() == api.Loads {
			events[i].Load = idOf(doc)
		} else {
			events[i].Boat = idOf(doc)
		}
	}
	return events
}

func idOf[T Document](doc T) store.ID { return store.IDs([]T{doc})[0] }

// Announce is the recovery that measures the backlog, and tells the events service which tenants have one.
func (o *Outbox[T]) Announce(ctx context.Context, tenants []string) error {
	if !o.on() {
		return nil
	}
	tenants, findErr := o.documents.ServedWith(ctx, tenants, queue.Tag)
	var found background.Backlog
	countErr := background.EachTenant(ctx, tenants, func(ctx context.Context) error { return o.countWaiting(ctx, &found) })
	// Finding nothing proves nothing while the store fails.
	if (findErr == nil && countErr == nil) || found.Documents > 0 {
		telemetry.Outboxes(ctx, found.Documents, found.Oldest)
	}
	callErr := background.EachTenant(ctx, tenants, func(ctx context.Context) error {
		_, err := api.CollectEvents.Do(ctx, o.peers, peer.None{})
		return err
	})
	if err := cmp.Or(countErr, findErr, callErr); err != nil {
		return fmt.Errorf("announcing the events of %s: %w", o.documents.Name(), err)
	}
	return nil
}

func (o *Outbox[T]) countWaiting(ctx context.Context, into *background.Backlog) error {
	documents, err := o.documents.Count(ctx, queue.Tag)
	if err != nil {
		return err
	}
	first, err := o.oldest(ctx, 1)
	var age time.Duration
	if len(first.Events) > 0 {
		age = time.Since(time.UnixMicro(first.Events[0].Time))
	}
	into.Add(documents, age)
	return err
}
