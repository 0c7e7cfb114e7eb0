package rig

import (
	"fmt"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/marina-freight/marina/pkg/store"
)

// FillFormat1 adds loads to a tenant in MongoDB as the first release stored them, with no tally.
func FillFormat1(t testing.TB, storage Storage, tenant string, first, last int) {
	fill(t, storage, tenant, 1, first, last)
}

// Fill adds loads that need no migration, with no tally. They can be listed, and lack the tags for a search.
func Fill(t testing.TB, storage Storage, tenant string, first, last int) {
	fill(t, storage, tenant, store.LatestFormat, first, last)
}

func fill(t testing.TB, storage Storage, tenant string, format, first, last int) {
	var docs []bson.M
	for id := first; id <= last; id++ {
		docs = append(docs, bson.M{
			"_id": fmt.Sprint(tenant, "/", id), "tenant": tenant, "id": id,
			"created": 1, "order": fmt.Sprintf("%016x%014x", 1, id),
			"version": 1, "format": format, "key": fmt.Sprint("#", id), "tags": []string{"carrier:0", "*"},
			"body": bson.M{"item": "Rope", "volume": 1, "origin": "Oslo"},
		})
	}
	Must(Database(t, storage).Collection("loads").InsertMany(t.Context(), docs))
}
