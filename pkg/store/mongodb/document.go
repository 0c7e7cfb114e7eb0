package mongodb

import (
	"fmt"

	"go.mongodb.org/mongo-driver/v2/bson"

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
}

func (p partition) address(id store.ID) string { return p.tenant + "/" + id.String() }

func order(c store.Cursor) string { return fmt.Sprintf("%016x%014x", c.Created, int64(c.ID)) }

func heldKey(unique string) string { return "=" + unique }

func (p partition) documents(records []store.Record) ([]document, error) {
	docs := make([]document, len(records))
	for i, r := range records {
		docs[i] = document{
			Address: p.address(r.ID), Tenant: p.tenant, ID: r.ID, Created: r.Created, Order: order(r.Cursor),
			Version: r.Version, Format: r.Format, Receipt: r.Receipt, Epitaph: r.Epitaph, Key: "#" + r.ID.String(), Tags: r.Tags,
		}
		if r.Unique != "" {
			docs[i].Key = heldKey(r.Unique)
		}
		// The names in a body are the services' own. What clients name is
		// stored as text, so nothing here can be read as a BSON type.
		if r.Body != nil {
			if err := bson.UnmarshalExtJSON(r.Body, false, &docs[i].Body); err != nil {
				return nil, fmt.Errorf("document %d: %w", r.ID, err)
			}
		}
	}
	return docs, nil
}

func records(docs []document, err error) ([]store.Record, error) {
	if err != nil {
		return nil, err
	}
	records := make([]store.Record, len(docs))
	for i, doc := range docs {
		records[i] = store.Record{
			Cursor: store.Cursor{Created: doc.Created, ID: doc.ID}, Version: doc.Version, Format: doc.Format, Receipt: doc.Receipt, Epitaph: doc.Epitaph,
		}
		if doc.Body != nil {
			if records[i].Body, err = bson.MarshalExtJSON(doc.Body, false, false); err != nil {
				return nil, fmt.Errorf("document %d: %w", doc.ID, err)
			}
		}
	}
	return records, nil
}
