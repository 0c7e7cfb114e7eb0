package outbox

import (
	"bytes"
	"context"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const (
	// mostHeld is the size of events at which a document takes no more changes.
	mostHeld = 1 << 20
	// referenceFormat is the first whose events have a reference.
	referenceFormat = 3
)

// Outbox is the events of one collection, which has the name of its service.
type Outbox[T Document] struct {
	documents *store.Collection[T]
	peers     *peer.Client
	// reading limits the memory that TakeEvents holds.
	reading chan struct{}
}

// Of returns a collection's outbox. Its service is to offer the Call, and run Announce.
func Of[T Document](documents *store.Collection[T], peers *peer.Client) *Outbox[T] {
	return &Outbox[T]{documents: documents, peers: peers, reading: make(chan struct{}, 4)}
}

// on is false where the events service is not deployed. Nothing is recorded then.
func (o *Outbox[T]) on() bool { return o.peers != nil && o.peers.URLs[api.Events] != "" }

// Add adds an event to a document that is being written. For a load's event, boat is the one that it boards or leaves.
func (o *Outbox[T]) Add(ctx context.Context, doc T, kind api.EventType, boat store.ID) {
	o.add(ctx, doc, api.Event{Type: kind, Boat: boat})
}

// Values is the attributes of a document, as a struct that is written as JSON.
type Values any

// AddCreated adds an event with the values of a new document.
func (o *Outbox[T]) AddCreated(ctx context.Context, doc T, kind api.EventType, values Values) {
	o.AddWith(ctx, doc, kind, 0, values)
}

// AddWith is Add for an event that brings new values.
func (o *Outbox[T]) AddWith(ctx context.Context, doc T, kind api.EventType, boat store.ID, values Values) {
	if o.on() {
		o.add(ctx, doc, api.Event{Type: kind, Boat: boat, New: string(marshal(values))})
	}
}

// AddUpdated adds an event with the values that differ, unless none does.
func (o *Outbox[T]) AddUpdated(ctx context.Context, doc T, kind api.EventType, before, after Values) {
	if !o.on() {
		return
	}
	was, is := marshal(before), marshal(after)
	if !bytes.Equal(was, is) {
		o.add(ctx, doc, api.Event{Type: kind, Old: differing(was, is), New: differing(is, was)})
	}
}

func (o *Outbox[T]) add(ctx context.Context, doc T, e api.Event) {
	if !o.on() {
		return
	}
	b := doc.box()
	e.Key = store.NewID()
	if o.documents.Format() >= referenceFormat {
		e.Reference = doc.EventReference()
	}
	e.Actor = scope.From(ctx).Actor
	e.Trace = telemetry.TraceParent(ctx)
	e.Time = time.Now().UnixMicro()
	if len(b.Events) > 0 {
		e.Time = max(e.Time, b.Events[len(b.Events)-1].Time) // Another replica's clock may be ahead.
	}
	b.Events = append(b.Events, e)
}

// CheckRoom returns an error if one of some documents holds too many events to begin another change.
func (o *Outbox[T]) CheckRoom(docs ...T) error {
	for _, doc := range docs {
		if o.on() && sizeOf(doc.box().Events) >= mostHeld {
			return fmt.Errorf("the outbox of %s %d is full until the events service empties it", o.documents.Name(), idOf(doc))
		}
	}
	return nil
}

func marshal(values Values) []byte {
	text, _ := json.Marshal(values, jsontext.AllowInvalidUTF8(true)) // Values have been read from JSON.
	return text
}

// differing returns the members of an object that another has otherwise, with null for those that only the other has.
func differing(object, other []byte) string {
	var own, others map[string]jsontext.Value
	_ = json.Unmarshal(object, &own) // marshal made both.
	_ = json.Unmarshal(other, &others)
	for name, value := range others {
		if own[name] == nil {
			own[name] = jsontext.Value("null")
		} else if bytes.Equal(own[name], value) {
			delete(own, name)
		}
	}
	text, _ := json.Marshal(own, json.Deterministic(true))
	return string(text)
}
