package shards

import (
	"context"
	"slices"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// span is the values of a shard key from Min up to Max, which it leaves out. It is a chunk's or a zone's.
type span struct {
	Min   bson.Raw `bson:"min"`
	Max   bson.Raw `bson:"max"`
	Shard string   `bson:"shard"`
	Zone  string   `bson:"tag"`
}

// place is where a value of a shard key lies among the tenants.
type place struct {
	tenant string
	// isWithin is false for the value before all that the tenant has.
	isWithin bool
}

// afterAll sorts after every tenant's id.
const afterAll = "\xff"

func placeOf(key bson.Raw) place {
	first := key.Index(0).Value()
	if first.Type == bson.TypeMaxKey {
		return place{tenant: afterAll}
	}
	tenant, _ := first.StringValueOK() // MinKey is before all.
	second, err := key.IndexErr(1)
	return place{tenant: tenant, isWithin: err == nil && second.Value().Type != bson.TypeMinKey}
}

func (s span) beginsBefore(tenant string) bool { return placeOf(s.Min).tenant < tenant }

// endsAfter reports whether the span goes on past where a tenant begins.
func (s span) endsAfter(tenant string) bool {
	end := placeOf(s.Max)
	return end.tenant > tenant || (end.tenant == tenant && end.isWithin)
}

// before returns the value of the shard key that comes before all that a tenant has.
func (c Collection) before(tenant string) bson.D {
	key := bson.D{{Key: "tenant", Value: tenant}}
	for _, field := range c.Key[1:] {
		key = append(key, bson.E{Key: field.Key, Value: bson.MinKey{}})
	}
	return key
}

func findSpans(ctx context.Context, in *mongo.Collection, filter bson.M) (spans []span, err error) {
	cursor, err := in.Find(ctx, filter)
	if err == nil {
		err = cursor.All(ctx, &spans)
	}
	return spans, explain(err)
}

// Places returns the shards on which each of some sorted tenants has its part of the collections.
func (c *Cluster) Places(ctx context.Context, collections []Collection, tenants []string) (map[string][]string, error) {
	places := map[string][]string{}
	for _, collection := range collections {
		chunks, err := findSpans(ctx, c.config.Collection("chunks"), bson.M{"uuid": collection.UUID})
		if err != nil {
			return nil, err
		}
		for _, chunk := range chunks {
			first, _ := slices.BinarySearch(tenants, placeOf(chunk.Min).tenant)
			for _, tenant := range tenants[first:] {
				if !chunk.endsAfter(tenant) {
					break
				}
				places[tenant] = lists.Distinct(append(places[tenant], chunk.Shard))
				slices.Sort(places[tenant])
			}
		}
	}
	return places, nil
}
