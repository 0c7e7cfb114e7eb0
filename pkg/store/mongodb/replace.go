package mongodb

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

// errOtherVersion says that the version which an update is to replace is not there.
var errOtherVersion = errors.New("the stored version is another")

func (p partition) Replace(ctx context.Context, records []store.Record) (replaced int, err error) {
	docs, err := p.documents(records)
	if err != nil {
		return 0, err
	}
	if slices.ContainsFunc(records, takesKey) && !p.trustsKeyIndex() {
		// This read fails, and has the unique index made again, if that is gone.
		if _, err := p.Holders(ctx, []string{""}); err != nil {
			return 0, err
		}
	}
	if len(docs) == 1 && !docs[0].isTombstone() && len(docs[0].Body) <= sharedBody && p.db.primary.isReplicaSet() {
		replaced, err = p.updateShared(ctx, docs[0])
	} else {
		replaced, err = p.replaceAll(ctx, docs)
	}
	if replaced > 0 || (err != nil && !errors.Is(err, store.ErrDuplicate)) {
		// The server says how many it replaced, and not which.
		for _, r := range records {
			p.tallies.Note(p.tenant, r.Former.Tags, r.Tags, err == nil && replaced == len(records))
		}
	}
	return replaced, err
}

func takesKey(r store.Record) bool { return r.Unique != "" && r.Unique != r.Former.Unique }

func (t *table) replaceAll(ctx context.Context, docs []document) (int, error) {
	writes := make([]mongo.WriteModel, len(docs))
	for i, doc := range docs {
		if doc.isTombstone() {
			writes[i] = mongo.NewReplaceOneModel().SetFilter(doc.lastVersion()).SetReplacement(doc).SetHint(byID.keys())
		} else {
			writes[i] = doc.update()
		}
	}
	replaced, err := t.write(ctx, writes)
	isOther := func(e mongo.BulkWriteError) bool { return !mongo.IsDuplicateKeyError(e.WriteError) }
	if refusals, answered := writeErrors(err); answered && !slices.ContainsFunc(refusals, isOther) {
		return replaced, store.ErrDuplicate
	}
	return replaced, err
}

func (p partition) updateShared(ctx context.Context, doc document) (int, error) {
	job := &write{doc: doc}
	if err := p.updates.Do(ctx, p.group(), job, p.sendUpdates); err != nil {
		return 0, err
	}
	switch {
	case errors.Is(job.err, errOtherVersion):
		return 0, nil
	case job.err != nil:
		return 0, job.err
	}
	return 1, nil
}

// sendUpdates returns an error only if it concerns all the jobs. The server says which updates failed, but not
// which matched nothing. So each is an upsert that cannot succeed as an insert, because it would change its _id.
func (t *table) sendUpdates(ctx context.Context, jobs []*write) error {
	otherID := member("$setOnInsert", bson.D{member("_id", "")})
	writes := lists.Map(jobs, func(job *write) mongo.WriteModel { return job.doc.update(otherID).SetUpsert(true) })
	matched, err := t.write(ctx, writes)
	refusals, answered := writeErrors(err)
	if err != nil && !answered {
		return err
	}
	if matched+len(refusals) != len(jobs) {
		return fmt.Errorf("of %d updates, the server matched %d and refused %d", len(jobs), matched, len(refusals))
	}
	for _, refusal := range refusals {
		jobs[refusal.Index].err = duplicate(refusal.WriteError)
		if refusal.Code == codeImmutableField {
			jobs[refusal.Index].err = errOtherVersion
		}
	}
	return nil
}

func (doc document) isTombstone() bool { return doc.Body == nil || doc.Epitaph != "" }

// lastVersion is the filter for the version that a document replaces.
func (doc document) lastVersion() bson.D {
	return bson.D{member("tenant", doc.Tenant), member("_id", doc.Address), member("version", doc.Version-1)}
}

// update stores a document over its last version, and leaves alone the fields that this program does not know.
func (doc document) update(more ...bson.E) *mongo.UpdateOneModel {
	set := bson.D{
		member("order", doc.Order), member("version", doc.Version), member("format", doc.Format),
		member("key", doc.Key), member("tags", doc.Tags), member("body", doc.Body),
	}
	var unset bson.D
	if doc.Receipt != "" {
		set = append(set, member("receipt", doc.Receipt))
	} else {
		unset = append(unset, member("receipt", ""))
	}
	if doc.Rank != "" {
		set = append(set, member("rank", doc.Rank), member("ranked_in", doc.RankedIn))
	} else {
		unset = append(unset, member("rank", ""), member("ranked_in", ""))
	}
	operators := bson.D{member("$set", set)}
	if unset != nil {
		operators = append(operators, member("$unset", unset))
	}
	return mongo.NewUpdateOneModel().SetFilter(doc.lastVersion()).SetUpdate(append(operators, more...)).SetHint(byID.keys())
}
