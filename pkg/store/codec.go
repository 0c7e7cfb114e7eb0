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

func checkFormat(r Record) error {
	if r.Format > Format {
		return fmt.Errorf("%w (found format %d, expected %d)", ErrNewerFormat, r.Format, Format)
	}
	return nil
}

// decodeAll leaves out the documents that have been deleted.
func (c *Collection[T]) decodeAll(records []Record, err error) ([]T, error) {
	if err != nil {
		return nil, err
	}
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
	if r.deleted() {
		return none, c.spec.Missing
	}
	if err := checkFormat(r); err != nil {
		return none, fmt.Errorf("%s %d: %w", c.spec.Name, r.ID, err)
	}
	doc, err := unmarshal[T](r)
	if err != nil {
		telemetry.Unreadable(c.spec.Name, 1)
		return none, unreadable{c.spec.Name, r.ID, err}
	}
	*doc.meta() = Meta{Cursor: r.Cursor, Receipt: r.Receipt, stored: r}
	return doc, nil
}

func unmarshal[T Document](r Record) (doc T, err error) {
	if r.Damage != nil {
		return doc, r.Damage
	}
	body := jsontext.Value(r.Body)
	if body.Kind() != '{' {
		return doc, errors.New("its body is not an object")
	}
	if json.Unmarshal(body, &doc) == nil {
		return doc, nil
	}
	// Another tool may have written 5 as 5.0.
	body = body.Clone()
	if err := body.Format(jsontext.CanonicalizeRawFloats(true)); err != nil {
		return doc, err
	}
	var again T
	err = json.Unmarshal(body, &again)
	if wrong, ok := errors.AsType[*json.SemanticError](err); ok {
		err = fmt.Errorf("the value at %q is not of its field's type", "body"+wrong.JSONPointer)
	}
	return again, err
}

// encode returns the record of a document, as its first version.
func encode(doc Document) (r Record, err error) {
	m := doc.meta()
	r = Record{Cursor: m.Cursor, Version: 1, Format: Format, Receipt: m.Receipt, Epitaph: m.Epitaph}
	if !m.deleted {
		r.Index = doc.Index()
		r.Tags = append(r.Tags, All)
		r.Body, err = json.Marshal(doc)
	}
	return r, err
}
