package mongodb

import (
	"context"
	"strings"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

// Ranks have an index of their own. That of the tags cannot serve, because the server sorts by an array only in memory.

// rankOf gives a rank and the order among its equals as one sortable value.
func rankOf(rank string, c store.Cursor) string { return rank + " " + order(c) }

func (p partition) Ranked(
	ctx context.Context, list string, after, before store.Cursor, descending bool, limit int,
) ([]store.Cursor, error) {
	direction := 1
	if descending {
		direction = -1
	}
	between := bson.D{member("$gt", rankOf(after.SortKey, after)), member("$lt", rankOf(before.SortKey, before))}
	opts := options.Find().SetSort(bson.D{member("rank", direction)}).SetProjection(bson.D{member("_id", 0), member("rank", 1)})
	docs, err := p.find(ctx, byRank, p.filter(member("ranked_in", list), member("rank", between)), limit, opts)
	return lists.Map(docs, func(doc bson.Raw) store.Cursor {
		rank, place, _ := strings.Cut(text(doc.Lookup("rank")), " ")
		entry := parseOrder(place)
		entry.SortKey = rank
		return entry
	}), err
}
