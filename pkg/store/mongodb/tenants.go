package mongodb

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

// Every replica asks each second which tenants have work left, and the usual index takes a step for
// each tenant. So with many tenants, each tag that marks work gets an index that holds nothing else.
const (
	manyTenants = 200
	// With more documents than mostTagged, the usual index is the cheaper again.
	mostTagged = 1000
	// tagIndexPause is the time between tries to make such an index.
	tagIndexPause = time.Minute
)

// Tenants returns, with an error, those whose shards answer.
func (t *table) Tenants(ctx context.Context, among []string, tag string) ([]string, error) {
	filter := bson.D{oneOf("tenant", among), member("tags", tag)}
	if len(among) >= manyTenants && tag != store.All {
		if docs, err := t.tagged(ctx, tag, ""); isFinal(docs, err) {
			return driver.Among(among, textsAt("tenant", docs)), err
		}
	}
	if t.db.primary.isRouter() {
		if docs, err := t.firstOnLiveShards(ctx, filter, member("hint", byTag.keys())); isFinal(docs, err) {
			return driver.Among(among, textsAt("tenant", docs)), err
		}
	}
	return t.tenantsWhere(ctx, filter)
}

// TenantsWith returns, with an error, those whose shards answer. Only a collection
// whose documents last a day at most is asked for store.All.
func (t *table) TenantsWith(ctx context.Context, tag string) ([]string, error) {
	if tag != store.All {
		if found, err := t.tenantsTagged(ctx, tag); err == nil || errors.Is(err, errShardDown) {
			return found, err
		}
	}
	return t.tenantsWhere(ctx, bson.D{tenantsAfter(""), member("tags", tag)})
}

func tenantsAfter(tenant string) bson.E { return member("tenant", bson.D{member("$gt", tenant)}) }

// tenantsTagged skips the rest of a tenant that has many such documents.
func (t *table) tenantsTagged(ctx context.Context, tag string) (found []string, failure error) {
	for last := ""; ; last = found[len(found)-1] {
		docs, err := t.tagged(ctx, tag, last)
		if err != nil && !errors.Is(err, errShardDown) {
			return nil, err
		}
		found = append(found, slices.Compact(textsAt("tenant", docs))...)
		failure = cmp.Or(failure, err)
		if len(docs) < mostTagged {
			return found, failure
		}
	}
}

// isFinal reports whether no other query would find more tenants than these documents have.
func isFinal(docs []bson.Raw, err error) bool {
	return errors.Is(err, errShardDown) || (err == nil && len(docs) < mostTagged)
}

// tagged reads the tag's own index, past a tenant. If that is missing, it fails, and has it made in the background.
func (t *table) tagged(ctx context.Context, tag, past string) ([]bson.Raw, error) {
	name, filter := "tagged_"+tag, bson.D{member("tags", tag)}
	rest := append(bson.D{tenantsAfter(past)}, filter...)
	docs, err := t.firstOnLiveShards(ctx, rest, member("hint", name), member("sort", ascending("tenant")))
	if lacksIndex(err) && !t.noSetup {
		partial := options.Index().SetName(name).SetPartialFilterExpression(filter)
		index := mongo.IndexModel{Keys: ascending("tenant"), Options: partial}
		t.indexing.DoChan(name, func() (any, error) {
			t.buildTagIndex(name, index)
			return nil, nil
		})
	}
	return docs, err
}

// buildTagIndex does not return for a while after a failure, so that the build is not tried again each second.
func (t *table) buildTagIndex(name string, index mongo.IndexModel) {
	_, err := t.collection.Indexes().CreateOne(t.db.open, index)
	if err == nil || t.db.open.Err() != nil {
		return
	}
	slog.Error("an index cannot be made, so looking for work takes a step for each tenant",
		"collection", t.collection.Name(), "index", name, "error", t.db.explain(err))
	_ = background.Sleep(t.db.open, tagIndexPause)
}

// tenantsWhere reads one key of the index for each tenant.
func (t *table) tenantsWhere(ctx context.Context, filter bson.D) ([]string, error) {
	return t.tenantsBy(ctx, t.hint(byTag), filter)
}

func (t *table) tenantsBy(ctx context.Context, hint, filter bson.D) ([]string, error) {
	pipeline := mongo.Pipeline{{member("$match", filter)}, {member("$group", bson.D{member("_id", "$tenant")})}}
	opts := options.Aggregate().SetAllowDiskUse(true)
	if hint != nil {
		opts.SetHint(hint)
	}
	groups, err := t.all(ctx, func() (*mongo.Cursor, error) { return t.collection.Aggregate(ctx, pipeline, opts) })
	return textsAt("_id", groups), err
}

// textsAt returns one field of each document.
func textsAt(field string, docs []bson.Raw) []string {
	return lists.Map(docs, func(doc bson.Raw) string { return text(doc.Lookup(field)) })
}
