package store

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/telemetry"
)

// unreadable is a fault.Unreadable with its cause, which is not for clients.
type unreadable struct {
	collection string
	id         ID
	cause      error
}

func (u unreadable) Error() string {
	return fmt.Sprintf("%s %d: it cannot be read: %v", u.collection, u.id, u.cause)
}

func (u unreadable) Unwrap() error {
	return fault.Unreadable.Withf("%s %d", u.collection, u.id)
}

// decodeAll leaves out the documents that have been deleted.
func (c *Collection[T]) decodeAll(records []Record) ([]T, error) {
	docs := make([]T, 0, len(records))
	for _, r := range records {
		if r.deleted() {
			continue
		}
		doc, err := c.decode(r)
		if err != nil {
			return nil, err
		}
		docs = append(docs, doc)
	}
	return docs, nil
}

// decodeListed leaves out the documents that cannot be read, so that they fail no other.
func (c *Collection[T]) decodeListed(ctx context.Context, records []Record) ([]T, error) {
	docs := make([]T, 0, len(records))
	for _, r := range records {
		doc, err := c.decode(r)
		switch {
		case err == nil:
			docs = append(docs, doc)
		case errors.Is(err, fault.Unreadable):
			slog.DebugContext(ctx, "a document was left out of a list", "error", err)
		default:
			return nil, err
		}
	}
	return docs, nil
}

func (c *Collection[T]) decode(r Record) (T, error) {
	var none T
	if r.isEmpty() {
		return none, c.spec.Missing
	}
	if err := c.checkFormat(r); err != nil {
		return none, fmt.Errorf("%s %d: %w", c.spec.Name, r.ID, err)
	}
	doc, err := unmarshal[T](r)
	if err != nil {
		telemetry.Unreadable(c.spec.Name, 1)
		return none, unreadable{c.spec.Name, r.ID, err}
	}
	m := doc.meta()
	m.Cursor = r.Cursor
	m.Receipt = r.Receipt
	m.Epitaph = r.Epitaph
	m.deleted = r.deleted()
	m.stored = r
	return doc, nil
}

var onlyKnownFields = json.RejectUnknownMembers(true)

// unmarshal reads a body, and keeps in the document's Meta whatever its type does not know.
func unmarshal[T Document](r Record) (T, error) {
	var none T
	if r.Damage != nil {
		return none, r.Damage
	}
	if jsontext.Value(r.Body).Kind() != '{' {
		return none, errors.New("its body is not an object")
	}
	if doc, err := parse[T](r.Body, onlyKnownFields); err == nil {
		return doc, nil
	}
	// Another tool may have written 5 as 5.0.
	body := jsontext.Value(r.Body).Clone()
	if err := body.Format(jsontext.CanonicalizeRawFloats(true)); err != nil {
		return none, err
	}
	if doc, err := parse[T](body, onlyKnownFields); err == nil {
		return doc, nil
	}
	doc, err := parse[T](body)
	if wrong, ok := errors.AsType[*json.SemanticError](err); ok {
		return none, fmt.Errorf("the value at %q is not of its field's type", "body"+wrong.JSONPointer)
	}
	if err != nil {
		return none, err
	}
	known, err := json.Marshal(doc)
	doc.meta().unknown = &unknownFields{stored: r.Body, known: known}
	return doc, err
}

func parse[T Document](body []byte, options ...json.Options) (T, error) {
	var doc T
	err := json.Unmarshal(body, &doc, options...)
	return doc, err
}

// encode returns the record of a document, as its first version.
func (c *Collection[T]) encode(doc T) (r Record, err error) {
	m := doc.meta()
	m.Format = c.writtenFormat()
	r = Record{Cursor: m.Cursor, Version: 1, Format: m.Format, Receipt: m.Receipt, Epitaph: m.Epitaph}
	if m.deleted {
		r.Format = c.earlierFormat() // so that going back need not find the tombstones
		return r.withRemains(doc)
	}
	r.Epitaph = ""
	r.Index = doc.Index()
	r.Tags = append(r.Tags, All)
	r.Body, err = json.Marshal(doc)
	if err != nil || m.unknown == nil {
		return r, err
	}
	r.Body, err = m.unknown.addTo(r.Body)
	return r, err
}
