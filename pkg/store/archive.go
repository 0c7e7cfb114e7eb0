package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/fault"
)

// Entry is a document outside any store.
type Entry struct {
	ID      ID             `json:"id"`
	Created time.Time      `json:"created"`
	Receipt string         `json:"receipt,omitempty"`
	Data    jsontext.Value `json:"data"`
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

// keyed is a document with a unique key. An export takes time, so it can meet
// both the old and the new holder of a key, and then asks the new one to concede.
type keyed interface {
	// Concede gives the key up, or returns false to be left out.
	Concede() bool
}

type archive[T Portable] struct{ *Collection[T] }

// ArchiveOf returns the archive of a collection.
func ArchiveOf[T Portable](c *Collection[T]) Archive { return archive[T]{c} }

func (a archive[T]) Export(ctx context.Context, write func(Entry) error) error {
	held := map[string]bool{}
	var leftOut []error
	for r, err := range a.scan(ctx) {
		if err != nil {
			return err
		}
		doc, err := a.decode(r)
		if errors.Is(err, fault.Unreadable) {
			leftOut = append(leftOut, err)
			continue
		}
		if err != nil {
			return err
		}
		if !exportable(doc, held) {
			continue
		}
		if r, err = encode(doc); err != nil {
			return err
		}
		if err := write(Entry{r.ID, time.UnixMicro(r.Created).UTC(), r.Receipt, r.Body}); err != nil {
			return err
		}
	}
	return errors.Join(leftOut...)
}

// exportable notes a document's key as held, or has the document concede it.
func exportable(doc Document, held map[string]bool) bool {
	holder, ok := doc.(keyed)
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
	var doc T
	switch {
	case e.ID < 1 || e.ID > MaxID:
		return Record{}, fmt.Errorf("id must be between 1 and %d", MaxID)
	case e.Created.Unix() < 0:
		return Record{}, errors.New("created must be a time after 1970")
	case e.Data.Kind() != '{':
		return Record{}, errors.New("data must be an object")
	}
	if err := json.Unmarshal(e.Data, &doc, json.RejectUnknownMembers(true)); err != nil {
		return Record{}, err
	}
	*doc.meta() = Meta{Cursor: Cursor{e.Created.UnixMicro(), e.ID}, Receipt: e.Receipt}
	if err := doc.Validate(); err != nil {
		return Record{}, err
	}
	return encode(doc)
}

func (a archive[T]) Admit(ctx context.Context, records []Record) (absent []Record, at int, err error) {
	ids, index, keys := make([]ID, len(records)), map[ID]int{}, map[string]int{}
	for i, r := range records {
		ids[i], index[r.ID] = r.ID, i
	}
	stored, err := a.records(ctx, ids)
	if err != nil {
		return nil, 0, err
	}
	for _, r := range stored {
		at = index[r.ID]
		if r.deleted() {
			return nil, at, errors.New("it has been deleted from this store, which never uses an id again; import into an empty tenant")
		}
		if _, r, err = a.apply(r, func(T) error { return nil }); err != nil || !same(r, records[at]) {
			return nil, at, errors.Join(err, errors.New("this store has another version of it; import into an empty tenant"))
		}
		delete(index, r.ID)
	}
	var wanted []string
	for i, r := range records {
		if _, isNew := index[r.ID]; isNew {
			if absent = append(absent, r); r.Unique != "" {
				wanted, keys[r.Unique] = append(wanted, r.Unique), i
			}
		}
	}
	if len(wanted) == 0 {
		return absent, 0, nil
	}
	holders, err := a.decodeAll(a.holders(ctx, wanted))
	if len(holders) > 0 {
		key := holders[0].Index().Unique
		return nil, keys[key], fmt.Errorf("%q is taken in this store, by %d", key, holders[0].meta().ID)
	}
	return absent, 0, err
}

func (a archive[T]) Import(ctx context.Context, records []Record) error {
	if len(records) == 0 {
		return nil
	}
	return a.insert(ctx, records)
}
