package mongodb

import (
	"context"
	"errors"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
)

// countsTenant holds the note of the last search for large lists, and the tallies of release 0.2.0. No tenant can have this id.
const countsTenant = "_counts"

// findLargeLists gives tallies to lists that grew with none, under an earlier
// release or another tool. It runs again only once the collection has doubled.
func (t *table) findLargeLists(ctx context.Context, documents int64) error {
	var last struct {
		Documents int64 `bson:"documents"`
	}
	marker := bson.D{is("tenant", countsTenant), is("_id", countsTenant+"/surveyed")}
	err := t.collection.FindOne(ctx, marker, options.FindOne().SetHint(byID.keys())).Decode(&last)
	if err != nil && !errors.Is(err, mongo.ErrNoDocuments) {
		return err
	}
	if documents < 2*last.Documents {
		return nil
	}
	tenants, err := t.StoredTenants(ctx)
	if err != nil {
		return err
	}
	for _, tenant := range tenants {
		if err := t.findLargeListsOf(ctx, tenant); err != nil {
			return err
		}
	}
	update := bson.D{is("$set", bson.D{is("key", "surveyed"), is("documents", documents)})}
	_, err = t.collection.UpdateOne(ctx, marker, update, options.UpdateOne().SetUpsert(true).SetHint(byID.keys()))
	return err
}

// findLargeListsOf gives a tally to each large list of a tenant that has none yet.
func (t *table) findLargeListsOf(ctx context.Context, tenant string) error {
	all := list{tenant, store.All}
	if tenant == countsTenant || t.large.Contains(all) {
		return nil
	}
	size, err := t.count(ctx, all, talliedFrom)
	if err != nil || size < talliedFrom {
		return err
	}
	// The largest comes last, so that a start that is cut short is taken up again.
	groups, err := t.aggregate(ctx,
		is("$match", all.filter()),
		is("$unwind", "$tags"),
		is("$match", bson.D{is("tags", bson.D{is("$lt", store.Term(""))})}),
		is("$group", bson.D{is("_id", "$tags"), is("size", bson.D{is("$sum", 1)})}),
		is("$match", bson.D{is("size", bson.D{is("$gte", talliedFrom)})}),
		is("$sort", bson.D{is("size", 1), is("_id", -1)}))
	if err != nil {
		return err
	}
	for _, group := range groups {
		l := list{tenant, text(group.Lookup("_id"))}
		if err := t.createTally(ctx, l, group.Lookup("size").AsInt64()); err != nil {
			return err
		}
		t.large.Add(l, struct{}{})
	}
	return nil
}
