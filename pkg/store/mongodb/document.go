package mongodb

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

// document is a record as MongoDB holds it.
type document struct {
	Address string   `bson:"_id"`
	Tenant  string   `bson:"tenant"`
	ID      store.ID `bson:"id"`
	Created int64    `bson:"created"`
	// Order is the cursor as one sortable value.
	Order   string `bson:"order"`
	Version int64  `bson:"version"`
	Format  int    `bson:"format"`
	Receipt string `bson:"receipt,omitempty"`
	Epitaph string `bson:"epitaph,omitempty"`
	// Key is never empty, so that its unique index need not be partial.
	Key  string   `bson:"key"`
	Tags []string `bson:"tags,omitempty"`
	Body bson.Raw `bson:"body,omitempty"`
	// Rank has the order at its end.
	Rank     string   `bson:"rank,omitempty"`
	RankedIn []string `bson:"ranked_in,omitempty"`
}

// heldPrefix begins the key of a document that holds a unique key.
const heldPrefix = "="

func (p partition) address(id store.ID) string { return p.tenant + "/" + id.String() }

func order(c store.Cursor) string { return fmt.Sprintf("%016x%014x", c.Created, int64(c.ID)) }

// parseOrder returns zero for what it cannot read.
func parseOrder(text string) store.Cursor {
	split := min(len(text), 16)
	created, _ := strconv.ParseInt(text[:split], 16, 64)
	id, _ := strconv.ParseInt(text[split:], 16, 64)
	return store.Cursor{Created: created, ID: store.ID(id)}
}

func (p partition) documents(records []store.Record) ([]document, error) {
	docs := make([]document, len(records))
	for i, r := range records {
		docs[i] = document{
			Address: p.address(r.ID), Tenant: p.tenant, ID: r.ID, Created: r.Created, Order: order(r.Cursor),
			Version: r.Version, Format: r.Format, Receipt: r.Receipt, Epitaph: r.Epitaph,
			Key: "#" + r.ID.String(), Tags: r.Tags,
		}
		if r.Unique != "" {
			docs[i].Key = heldPrefix + r.Unique
		}
		if len(r.RankedIn) > 0 {
			docs[i].Rank, docs[i].RankedIn = rankOf(r.Rank, r.Cursor), r.RankedIn
		}
		if r.Body == nil {
			continue
		}
		var err error
		if docs[i].Body, err = toBSON(r.Body); err != nil {
			return nil, fmt.Errorf("document %d: %w", r.ID, err)
		}
	}
	return docs, nil
}

func (p partition) records(docs []bson.Raw) []store.Record { return lists.Map(docs, p.record) }

// record reads a document that another tool may have saved. What is wrong with
// it goes in the record, so that it fails no other.
func (p partition) record(doc bson.Raw) store.Record {
	var r store.Record
	if r.Damage = p.read(doc, &r); r.Damage != nil {
		// A listing must be able to go on after it.
		r.Cursor = parseOrder(text(doc.Lookup("order")))
	}
	return r
}

func (p partition) read(doc bson.Raw, r *store.Record) error {
	var damage error
	number := func(name string) int64 {
		n, ok := wholeNumber(doc.Lookup(name))
		if !ok && damage == nil {
			damage = fmt.Errorf("its %s is not a whole number", name)
		}
		return n
	}
	r.Format = int(number("format"))
	r.ID = store.ID(number("id"))
	r.Created = number("created")
	r.Version = number("version")
	r.Receipt = text(doc.Lookup("receipt"))
	r.Epitaph = text(doc.Lookup("epitaph"))
	r.Tags = texts(doc.Lookup("tags"))
	if key, held := strings.CutPrefix(text(doc.Lookup("key")), heldPrefix); held {
		r.Unique = key
	}
	address, body := doc.Lookup("_id"), doc.Lookup("body")
	switch {
	case damage != nil:
		return damage
	case text(address) != p.address(r.ID):
		return fmt.Errorf("its _id is %s, which does not fit its id", address)
	case body.IsZero() && len(r.Tags) == 0:
		return nil // It has been deleted.
	case body.Type != bson.TypeEmbeddedDocument:
		return errors.New("its body is not a document")
	}
	r.Body, damage = appendJSON(make([]byte, 0, len(body.Value)), body)
	return damage
}

// text returns "" for a value that is absent or of another type.
func text(value bson.RawValue) string {
	s, _ := value.StringValueOK()
	return s
}

// texts returns none for a value that is no array.
func texts(value bson.RawValue) []string {
	array, _ := value.ArrayOK()
	found := make([]string, 0, 4)
	for item := range elements(array) {
		found = append(found, text(item.Value()))
	}
	return found
}

// idOf reads the ID in a document's address. It is zero if there is none.
func idOf(doc bson.Raw) store.ID {
	address := text(doc.Lookup("_id"))
	return store.ParseID(address[strings.LastIndexByte(address, '/')+1:])
}
