package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
)

// Entry is a document outside any store.
type Entry struct {
	ID      ID             `json:"id"`
	Created time.Time      `json:"created"`
	Receipt string         `json:"receipt,omitempty"`
	Data    jsontext.Value `json:"data"`
	// UnknownFields says that Data has fields which the exporting program did not
	// know. They are imported too. Without it, an unknown field is a mistake.
	UnknownFields bool `json:"unknown_fields,omitzero"`
	// Epitaph, unless empty, says that the document has been deleted, and Data is its remains.
	Epitaph string `json:"tombstone,omitempty"`
}

// Archive is a collection of any type, as export and import use it.
type Archive interface {
	Name() string
	Count(ctx context.Context, tag string) (int, error)
	// Export passes each of the tenant's documents to write, oldest first. If
	// some cannot be read, it passes all the others and then returns their
	// errors, joined. Each is a fault.Unreadable.
	Export(ctx context.Context, write func(Entry) error) error
	// Prepare checks an entry on its own, and returns its record.
	Prepare(Entry) (Record, error)
	// Admit checks prepared records against what is stored. It returns those
	// that are not there yet, or an error and the index of the one at fault.
	Admit(context.Context, []Record) (absent []Record, at int, err error)
	// Import stores admitted records.
	Import(context.Context, []Record) error
}

// Portable is a document that can be exported and imported.
type Portable interface {
	Document
	// Validate says what is wrong with a document that came from outside.
	Validate() error
}

// keyHolder is a document with a unique key. An export takes time, so it can meet
// both the old and the new holder of a key, and then asks the new one to give it up.
type keyHolder interface {
	// Concede gives the key up, or returns false to be left out.
	Concede() bool
}

type archive[T Portable] struct{ *Collection[T] }

// ArchiveOf returns the archive of a collection.
func ArchiveOf[T Portable](c *Collection[T]) Archive { return archive[T]{c} }

func (a archive[T]) Export(ctx context.Context, write func(Entry) error) error {
	if a.formats.Stage().Complete < a.spec.Since {
		return nil // The release before would refuse the whole file.
	}
	// Remains come first, so that a document which is deleted meanwhile is not exported twice.
	held := map[string]bool{}
	var leftOut []error
	for _, tag := range []string{remainsTag, All} {
		for r, err := range a.scan(ctx, tag) {
			if err == nil {
				err = a.export(r, held, write)
			}
			if errors.Is(err, fault.Unreadable) {
				leftOut = append(leftOut, err)
			} else if err != nil {
				return err
			}
		}
	}
	return errors.Join(leftOut...)
}

func (a archive[T]) export(stored Record, held map[string]bool, write func(Entry) error) error {
	doc, err := a.decode(stored)
	if err != nil || (!stored.deleted() && !claimKey(doc, held)) {
		return err
	}
	r, err := a.encode(doc)
	if err != nil {
		return err
	}
	return write(Entry{
		ID: r.ID, Created: time.UnixMicro(r.Created).UTC(), Receipt: r.Receipt,
		Data: r.Body, Epitaph: r.Epitaph, UnknownFields: doc.meta().unknown != nil,
	})
}

// claimKey notes a document's key as held, or has the document give it up. If it will not, the result is false.
func claimKey(doc Document, held map[string]bool) bool {
	holder, ok := doc.(keyHolder)
	if !ok {
		return true
	}
	key := doc.Index().Unique
	if held[key] {
		return holder.Concede()
	}
	held[key] = key != ""
	return true
}

func (a archive[T]) Prepare(e Entry) (Record, error) {
	switch {
	case e.ID < 1 || e.ID > MaxID:
		return Record{}, fmt.Errorf("id must be between 1 and %d", MaxID)
	case e.Created.Unix() < 0:
		return Record{}, errors.New("created must be a time after 1970")
	case e.Data.Kind() != '{':
		return Record{}, errors.New("data must be an object")
	}
	doc, err := a.parse(e)
	if err != nil {
		return Record{}, err
	}
	m := doc.meta()
	m.Cursor = Cursor{Created: e.Created.UnixMicro(), ID: e.ID}
	m.Receipt = e.Receipt
	m.Epitaph = e.Epitaph
	m.deleted = e.Epitaph != ""
	if err := doc.Validate(); err != nil && !m.deleted {
		return Record{}, err
	}
	return a.encode(doc)
}

func (a archive[T]) parse(e Entry) (T, error) {
	if !e.UnknownFields {
		return parse[T](e.Data, onlyKnownFields)
	}
	body := e.Data.Clone()
	_ = body.Compact() // unmarshal reports what is wrong with it
	return unmarshal[T](Record{Body: body})
}

func (a archive[T]) Admit(ctx context.Context, records []Record) (absent []Record, at int, err error) {
	ids := lists.Map(records, func(r Record) ID { return r.ID })
	found, err := a.records(ctx, ids)
	if err != nil {
		return nil, 0, err
	}
	stored := lists.ByKey(found, func(r Record) ID { return r.ID })
	indexOfKey := map[string]int{}
	for i, r := range records {
		if existing, present := stored[r.ID]; present {
			if err := a.checkSame(existing, r); err != nil {
				return nil, i, err
			}
			continue
		}
		absent = append(absent, r)
		if r.Unique != "" {
			indexOfKey[r.Unique] = i
		}
	}
	if at, err := a.checkKeysFree(ctx, indexOfKey); err != nil {
		return nil, at, err
	}
	return absent, 0, nil
}

func (a archive[T]) checkSame(stored, imported Record) error {
	if stored.deleted() && imported.deleted() {
		return nil
	}
	if stored.deleted() {
		return errors.New("it has been deleted from this store; import into an empty tenant")
	}
	_, rewritten, err := a.apply(stored, func(T) error { return nil })
	rewritten.Format = imported.Format // An upgrade may have come in between.
	if err != nil || !same(rewritten, imported) {
		return errors.Join(err, errors.New("this store has another version of it; import into an empty tenant"))
	}
	return nil
}

// checkKeysFree returns the index that goes with a key that is taken, if one is.
func (a archive[T]) checkKeysFree(ctx context.Context, indexOfKey map[string]int) (at int, err error) {
	if len(indexOfKey) == 0 {
		return 0, nil
	}
	holders, err := a.holders(ctx, slices.Sorted(maps.Keys(indexOfKey)))
	if err != nil || len(holders) == 0 {
		return 0, err
	}
	key := holders[0].Index().Unique
	return indexOfKey[key], fmt.Errorf("%q is taken in this store, by %d", key, holders[0].meta().ID)
}

func (a archive[T]) Import(ctx context.Context, records []Record) error {
	if len(records) == 0 {
		return nil
	}
	return a.insert(ctx, records)
}
