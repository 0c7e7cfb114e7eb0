package mongodb

import (
	"context"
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
	tenants, err := t.tenantsWhere(ctx, bson.D{tenantsAfter("")})
	return tenants, t.db.explain(err)
}

// TenantsToPurge reads an index of the tombstones alone, in which those that are new or old come first.
func (t *table) TenantsToPurge(ctx context.Context, before time.Time) ([]string, error) {
	if !t.manyTenants {
		return t.StoredTenants(ctx)
	}
	keys, untagged := ascending("order"), member("tags", bson.Null{})
	partial := options.Index().SetName("tombstones").SetPartialFilterExpression(bson.D{untagged})
	if _, err := t.collection.Indexes().CreateOne(ctx, mongo.IndexModel{Keys: keys, Options: partial}); err != nil {
		return nil, t.db.explain(err)
	}
	tenants, err := t.tenantsBy(ctx, keys, bson.D{untagged, member("order", bson.D{member("$lt", seenAt(before))})})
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
