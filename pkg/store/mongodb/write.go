package mongodb

import (
	"context"
	"errors"

	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
)

// sharedBody is the largest body that shares its command. One that is too
// large for the server would fail the whole command.
const sharedBody = 256 << 10

// write is one document of a command, and what became of it.
type write struct {
	doc document
	err error
}

func (p partition) Remove(ctx context.Context, r store.Record) error {
	filter := p.filter(member("_id", p.address(r.ID)))
	result, err := p.collection.DeleteOne(ctx, filter, options.DeleteOne().SetHint(byID.keys()))
	p.tallies.Note(p.tenant, r.Tags, nil, err == nil && result.DeletedCount == 1)
	return err
}

// write sends writes that do not depend on each other, and returns how many documents they matched.
func (t *table) write(ctx context.Context, writes []mongo.WriteModel) (int, error) {
	result, err := t.collection.BulkWrite(ctx, writes, options.BulkWrite().SetOrdered(false))
	if result == nil {
		return 0, err
	}
	return int(result.MatchedCount), err
}

// writeErrors returns the writes that the server refused, if it says that all the others are durable.
func writeErrors(err error) ([]mongo.BulkWriteError, bool) {
	failed, ok := errors.AsType[mongo.BulkWriteException](err)
	return failed.WriteErrors, ok && failed.WriteConcernError == nil && len(failed.WriteErrors) > 0
}

func duplicate(refusal mongo.WriteError) error {
	if mongo.IsDuplicateKeyError(refusal) {
		return store.ErrDuplicate
	}
	return refusal
}
