package mongodb

import (
	"context"
	"regexp"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/pkg/store"
)

// EmptyQueues is one statement for all the documents. The server plans each statement, which costs as much as its write.
func (p partition) EmptyQueues(ctx context.Context, q driver.Queue, keys map[store.ID][]store.ID) (int, error) {
	if !p.db.primary.isReplicaSet() && !p.db.primary.isRouter() {
		return 0, nil // This may be another program than MongoDB, which lacks the operators.
	}
	queue := "body." + q.Member
	ofQueue := bson.Regex{Pattern: "^(" + regexp.QuoteMeta(q.Tag) + "$|" + regexp.QuoteMeta(q.TermPrefix) + ")"}
	empty := mongo.NewUpdateManyModel().SetHint(byID.keys()).SetFilter(p.holding(queue, keys)).SetUpdate(bson.D{
		member("$unset", bson.D{member(queue, "")}),
		member("$pull", bson.D{member("tags", ofQueue)}),
		member("$inc", bson.D{member("version", 1)}),
	})
	emptied, err := p.write(ctx, []mongo.WriteModel{empty})
	if err != nil {
		p.tallies.Note(p.tenant, []string{q.Tag}, nil, false)
	}
	for range emptied {
		p.tallies.Note(p.tenant, []string{q.Tag}, nil, true)
	}
	if _, refused := writeErrors(err); refused {
		return 0, nil // A damaged document has stopped the statement, and must hold up no other.
	}
	return emptied, err
}

// holding is the filter for the documents whose queue has exactly their keys. A tombstone is none of them.
func (p partition) holding(queue string, keys map[store.ID][]store.ID) bson.D {
	var addresses []string
	var keyLists [][]store.ID
	for id, list := range keys {
		addresses = append(addresses, p.address(id))
		keyLists = append(keyLists, list)
	}
	place := bson.D{member("$indexOfArray", bson.A{addresses, "$_id"})}
	given := bson.D{member("$arrayElemAt", bson.A{keyLists, place})}
	isSame := bson.D{member("$eq", bson.A{"$" + queue + ".key", given})}
	return p.filter(oneOf("_id", addresses), member("tags", store.All), member("$expr", isSame))
}
