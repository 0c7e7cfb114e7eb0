package mongodb

import (
	"context"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/pkg/store"
)

// seenPrefix begins the order of a tombstone that a purge has seen, and the time
// follows. A tombstone is in no list, so its order is free, and that is in the index.
const seenPrefix = "~"

func seenAt(t time.Time) string { return seenPrefix + order(store.Cursor{Created: t.UnixMicro()}) }

// StoredTenants returns every tenant that has a record.
func (t *table) StoredTenants(ctx context.Context) ([]string, error) {
	tenants, err := t.tenantsWhere(ctx, bson.D{is("tenant", bson.D{is("$gt", "")})})
	return tenants, t.db.explain(err)
}

// Purge notes that a tenant's new tombstones were seen now, and removes those that were seen before a time.
func (t *table) Purge(ctx context.Context, tenant string, now, before time.Time) error {
	tombstones := func(order ...bson.E) bson.D {
		deleted := bson.A{bson.D{is("body", bson.D{is("$exists", false)})}, bson.D{is("epitaph", bson.D{is("$exists", true)})}}
		return bson.D{is("tenant", tenant), is("tags", bson.Null{}), is("order", bson.D(order)), is("$or", deleted)}
	}
	see := mongo.NewUpdateManyModel().SetFilter(tombstones(is("$lt", seenPrefix))).
		SetUpdate(bson.D{is("$set", bson.D{is("order", seenAt(now))})}).SetHint(byTag.keys())
	if _, err := t.write(ctx, []mongo.WriteModel{see}); err != nil {
		return err
	}
	return t.removeAll(ctx, tombstones(is("$gt", seenPrefix), is("$lt", seenAt(before))))
}

// Erase removes all that a tenant has. Its records go last, so it is stored until all is gone.
func (t *table) Erase(ctx context.Context, tenant string) error {
	if err := t.removeAll(ctx, bson.D{is("tenant", countsTenant), is("list.tenant", tenant)}); err != nil {
		return err
	}
	return t.removeAll(ctx, bson.D{is("tenant", tenant)})
}

func (t *table) removeAll(ctx context.Context, filter bson.D) error {
	remove := mongo.NewDeleteManyModel().SetFilter(filter)
	if hint := t.hint(byTag); hint != nil {
		remove.SetHint(hint)
	}
	_, err := t.write(ctx, []mongo.WriteModel{remove})
	return t.db.explain(err)
}
