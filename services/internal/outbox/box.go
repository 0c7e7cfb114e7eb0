// Package outbox keeps each event in the document that it concerns, so that one write stores
// the change and its event. The events service takes them from there into the log.
package outbox

import (
	"fmt"

	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
)

// queue says how a Box is stored. Its term lists documents by their oldest event.
var queue = driver.Queue{Member: "outbox", Tag: "outbox", TermPrefix: store.Term("=outbox:")}

// Box is a document's events that are not yet in the log. Embed it, and add its OutboxTags to the Index.
type Box struct {
	Events []api.Event `json:"outbox,omitempty"`
}

// Document is a document that has a Box.
type Document interface {
	store.Document
	box() *Box
	// EventReference returns what others know the document by, or "".
	EventReference() string
}

func (b *Box) box() *Box { return b }

// EventReference is for a document that has no reference.
func (*Box) EventReference() string { return "" }

// OutboxTags returns the tags by which the events are found.
func (b *Box) OutboxTags() []string {
	if len(b.Events) == 0 {
		return nil
	}
	return []string{queue.Tag, fmt.Sprintf("%s%014x", queue.TermPrefix, b.Events[0].Time)}
}

// Remains has the store keep the events of a document that is deleted.
func (b *Box) Remains() store.Document {
	if len(b.Events) == 0 {
		return nil
	}
	return &remains{Box: *b}
}

type remains struct {
	store.Meta `json:"-"`
	Box
}

func (r *remains) Index() store.Index { return store.Index{Tags: r.OutboxTags()} }

func sizeOf(events []api.Event) (bytes int) {
	for _, e := range events {
		bytes += e.Size()
	}
	return bytes
}
