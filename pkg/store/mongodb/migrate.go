package mongodb

import (
	"context"
	"errors"
	"fmt"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
)

// EachOutdated passes the documents below a format to visit, some of one tenant at a time.
// Their index holds nothing else, so once they have been migrated it costs nothing.
func (t *table) EachOutdated(ctx context.Context, format, size int, visit func(tenant string, ids []store.ID) error) error {
	cursor, err := t.findOutdated(ctx, format, size)
	if err != nil {
		return err
	}
	defer func() { _ = cursor.Close(ctx) }()
	for {
		docs, err := next(ctx, cursor, size)
		if len(docs) == 0 {
			return err
		}
		byTenant := map[string][]store.ID{}
		for _, doc := range docs {
			if tenant := text(doc.Lookup("tenant")); tenant != "" {
				byTenant[tenant] = append(byTenant[tenant], idOf(doc))
			}
		}
		for tenant, ids := range byTenant {
			if err := visit(tenant, ids); err != nil {
				return err
			}
		}
	}
}

// HasOutdated reports whether a tenant has a document below a format.
func (t *table) HasOutdated(ctx context.Context, tenant string, format int) (bool, error) {
	name, outdated := outdatedIndex(format)
	filter := partition{t, tenant}.filter(outdated...)
	err := t.collection.FindOne(ctx, filter, options.FindOne().SetHint(name).SetProjection(ascending("tenant"))).Err()
	if errors.Is(err, mongo.ErrNoDocuments) {
		return false, nil
	}
	return err == nil, err
}

func outdatedIndex(format int) (name string, filter bson.D) {
	filter = bson.D{is("format", bson.D{is("$lt", format)}), is("tags", bson.D{is("$exists", true)})}
	return fmt.Sprint("below_format_", format), filter
}

func (t *table) findOutdated(ctx context.Context, format, size int) (*mongo.Cursor, error) {
	name, outdated := outdatedIndex(format)
	opts := options.Find().SetHint(name).SetBatchSize(int32(size)).SetProjection(ascending("tenant"))
	cursor, err := t.collection.Find(ctx, outdated, opts)
	if !lacksIndex(err) {
		return cursor, err
	}
	index := options.Index().SetName(name).SetPartialFilterExpression(outdated)
	model := mongo.IndexModel{Keys: ascending("tenant", "id"), Options: index}
	if _, err := t.collection.Indexes().CreateOne(ctx, model); err != nil {
		return nil, t.db.explain(err)
	}
	return t.collection.Find(ctx, outdated, opts)
}
