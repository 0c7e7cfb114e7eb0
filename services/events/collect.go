package events

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const (
	// ripeAfter is the age at which an event is logged. By then its write has usually ended, and so have
	// those of all earlier events. That orders different documents' events; one's own need no clock.
	ripeAfter = 50 * time.Millisecond
	// A time that is further ahead than mostAhead is from a wrong clock, and is not waited for.
	mostAhead = 5 * time.Second
	// roundInterval lets events gather, since a large batch costs less for each.
	roundInterval = 250 * time.Millisecond
)

var sources = []string{api.Boats, api.Loads}

func (s *server) startCollecting(ctx context.Context, _ peer.None) (peer.None, error) {
	s.workers.start(job{tenant: scope.From(ctx).Tenant}, "collect-events", s.collect)
	return peer.None{}, nil
}

// collect moves a tenant's events from the outboxes to the log, until none is left. Any number of replicas
// may do so at once, and any may die at any point: an event leaves its outbox only once it is in the log,
// and is looked for in the log before it is added.
func (s *server) collect(ctx context.Context) error {
	head, err := s.head(ctx)
	if err != nil {
		return err
	}
	for logged := head.Events; ; {
		// 1. The webhooks learn of the last batch, while its events still make the services call again.
		if err := s.wakeWebhooks(ctx, head); err != nil {
			return err
		}
		// 2. The services remove the events that are in the log, and give the oldest of the rest.
		taken, err := s.take(ctx, logged)
		if err != nil || taken.none {
			return err
		}
		fresh, err := s.withoutLogged(ctx, head, taken.ripe)
		if err != nil {
			return err
		}
		// 3. They are added after the batch that was read, unless another replica has added one.
		read := head
		if len(fresh) > 0 {
			head, err = s.append(ctx, head, fresh)
		}
		if errors.Is(err, store.ErrDuplicate) {
			return s.confirmOvertaken(ctx, read)
		}
		if err != nil {
			return err
		}
		telemetry.EventsLogged(ctx, len(fresh))
		logged = taken.ripe
		if (!taken.more || len(logged) == 0) && background.Sleep(ctx, roundInterval) != nil {
			return nil //nolint:nilerr // The service is stopping, and the events wait in their outboxes.
		}
	}
}

// confirmOvertaken returns nil if the log has gone on past a batch, as it has if another replica is collecting.
func (s *server) confirmOvertaken(ctx context.Context, read *batch) error {
	head, err := s.head(ctx)
	if err == nil && head.ID == read.ID {
		return errors.New("the number of the next event is taken; see marina check")
	}
	return err
}

// taken is what one round has read from the outboxes.
type taken struct {
	// ripe has the events that can be logged now, in their order.
	ripe []api.Event
	// none says that the outboxes are empty, and more that they have too much for one round.
	none, more bool
}

func (s *server) take(ctx context.Context, logged []api.Event) (taken, error) {
	now := time.Now()
	answers := make([]api.Outgoing, len(sources))
	var calls errgroup.Group
	for i, source := range sources {
		calls.Go(func() (err error) {
			answers[i], err = api.TakeEvents(source).Do(ctx, s.peers, keysByRecord(logged, source))
			return err
		})
	}
	if err := calls.Wait(); err != nil {
		return taken{}, err
	}
	return merge(answers, now), nil
}

func keysByRecord(events []api.Event, source string) map[store.ID][]store.ID {
	keys := map[store.ID][]store.ID{}
	for _, e := range events {
		if service, id := e.Record(); service == source {
			keys[id] = append(keys[id], e.Key)
		}
	}
	return keys
}

// merge puts the services' events in order, up to the time until which both have given all.
func merge(answers []api.Outgoing, now time.Time) (t taken) {
	var all []api.Event
	complete := int64(math.MaxInt64)
	for _, answer := range answers {
		all = append(all, answer.Events...)
		if answer.More {
			t.more = true
			complete = min(complete, answer.Events[len(answer.Events)-1].Time)
		}
	}
	t.none = len(all) == 0
	slices.SortStableFunc(all, func(a, b api.Event) int { return cmp.Or(cmp.Compare(a.Time, b.Time), rank(a)-rank(b)) })
	ripe, wrong := now.Add(-ripeAfter).UnixMicro(), now.Add(mostAhead).UnixMicro()
	waits := map[string]bool{}
	for _, e := range all {
		record := identify(e).record
		if waits[record] || e.Time > complete || (e.Time > ripe && e.Time <= wrong) {
			waits[record] = true
			continue
		}
		e.Time = min(e.Time, ripe)
		t.ripe = append(t.ripe, e)
	}
	return t
}

// rank orders the events of one moment, so that a boat is there while loads come and go.
func rank(e api.Event) int {
	switch e.Type {
	case api.BoatCreated:
		return -1
	case api.BoatDeleted:
		return 1
	}
	return 0
}

// withoutLogged drops the events that are in the log, as after a crash or an import. It
// seldom has to look, since an event that is later than the last batch cannot be there.
func (s *server) withoutLogged(ctx context.Context, head *batch, events []api.Event) ([]api.Event, error) {
	inLog, searched := map[eventID]bool{}, map[string]bool{}
	var fresh []api.Event
	for _, e := range events {
		if id := identify(e); e.Time <= head.Created && !inLog[id] && !searched[id.record] {
			searched[id.record] = true
			for b, err := range s.scan(ctx, id.record, store.Cursor{Created: e.Time}) {
				if err != nil {
					return nil, err
				}
				for _, other := range b.Events {
					inLog[identify(other)] = true
				}
			}
		}
		if !inLog[identify(e)] {
			fresh = append(fresh, e)
		}
	}
	return fresh, nil
}

// eventID is an event's key, and the tag of the load or boat that it was stored in.
type eventID struct {
	record string
	key    store.ID
}

func identify(e api.Event) eventID {
	if e.Load != 0 {
		return eventID{loadTag(e.Load), e.Key}
	}
	return eventID{boatTag(e.Boat), e.Key}
}
