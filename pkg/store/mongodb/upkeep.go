package mongodb

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
)

// seenPrefix begins the order of a tombstone that a purge has seen, and the time
// follows. A tombstone is in no list, so its order is free, and that is in the index.
const seenPrefix = "~"

func seenAt(t time.Time) string { return seenPrefix + order(store.Cursor{Created: t.UnixMicro()}) }

func (t *table) StoredTenants(ctx context.Context) ([]string, error) {
	tenants, err := t.tenantsWhere(ctx, bson.D{member("tenant", bson.D{member("$gt", "")})})
	return tenants, t.db.explain(err)
}

func (p partition) Purge(ctx context.Context, now, before time.Time) error {
	tombstones := func(order ...bson.E) bson.D {
		deleted := bson.A{bson.M{"body": bson.M{"$exists": false}}, bson.M{"epitaph": bson.M{"$exists": true}}}
		return p.filter(member("tags", bson.Null{}), member("order", bson.D(order)), member("$or", deleted))
	}
	see := mongo.NewUpdateManyModel().SetFilter(tombstones(member("$lt", seenPrefix))).
		SetUpdate(bson.D{member("$set", bson.D{member("order", seenAt(now))})}).SetHint(byTag.keys())
	if _, err := p.write(ctx, []mongo.WriteModel{see}); err != nil {
		return err
	}
	return p.removeAll(ctx, tombstones(member("$gt", seenPrefix), member("$lt", seenAt(before))))
}

// Erase also removes the tenant's tallies of release 0.2.0, which kept them all under one id.
func (p partition) Erase(ctx context.Context) error {
	if err := p.removeAll(ctx, bson.D{member("tenant", "_counts"), member("list.tenant", p.tenant)}); err != nil {
		return err
	}
	return p.removeAll(ctx, p.filter())
}

func (t *table) removeAll(ctx context.Context, filter bson.D) error {
	remove := mongo.NewDeleteManyModel().SetFilter(filter)
	if hint := t.hint(byTag); hint != nil {
		remove.SetHint(hint)
	}
	_, err := t.write(ctx, []mongo.WriteModel{remove})
	return t.db.explain(err)
}

// EachOutdated reads an index that holds nothing else, so once they have been migrated it costs nothing.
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

func (p partition) HasOutdated(ctx context.Context, format int) (bool, error) {
	name, outdated := outdatedIndex(format)
	filter := p.filter(outdated...)
	err := p.collection.FindOne(ctx, filter, options.FindOne().SetHint(name).SetProjection(ascending("tenant"))).Err()
	if errors.Is(err, mongo.ErrNoDocuments) {
		return false, nil
	}
	return err == nil, err
}

func outdatedIndex(format int) (name string, filter bson.D) {
	filter = bson.D{member("format", bson.D{member("$lt", format)}), member("tags", bson.D{member("$exists", true)})}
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
