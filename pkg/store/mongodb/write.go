package mongodb

import (
	"context"
	"errors"
	"slices"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
)

// sharedInsert is the largest body that shares its command. One that is too
// large for the server would fail the whole command.
const sharedInsert = 256 << 10

// insertion is one document of an insert command, and what became of it.
type insertion struct {
	doc document
	err error
}

func (p partition) Insert(ctx context.Context, records []store.Record) error {
	docs, err := p.documents(records)
	if err != nil {
		return err
	}
	jobs := make([]*insertion, len(docs))
	for i, doc := range docs {
		jobs[i] = &insertion{doc: doc}
	}
	if len(jobs) == 1 && len(docs[0].Body) <= sharedInsert {
		err = p.inserts.Do(ctx, p.tenant, jobs[0], p.sendInserts)
	} else {
		err = p.sendInserts(ctx, jobs)
	}
	if err != nil {
		return err
	}
	for _, job := range jobs {
		if errors.Is(job.err, store.ErrDuplicate) {
			err = job.err
		} else if job.err != nil {
			return job.err
		}
	}
	return err
}

// sendInserts returns an error only if it concerns all the jobs.
func (p partition) sendInserts(ctx context.Context, jobs []*insertion) error {
	var err error
	if p.trustsKeyIndex() {
		err = p.insert(ctx, jobs)
	} else {
		err = p.indexed(ctx, func() error { return p.insertByKey(ctx, jobs) })
	}
	if refusals, ok := writeErrors(err); ok && !lacksIndex(err) {
		err = nil
		for _, refusal := range refusals {
			jobs[refusal.Index].err = duplicate(refusal.WriteError)
		}
	}
	for _, job := range jobs {
		if job.err == nil {
			p.changes.note(p.tenant, nil, job.doc.Tags, err == nil)
		}
	}
	return err
}

func (p partition) insert(ctx context.Context, jobs []*insertion) error {
	writes := make([]mongo.WriteModel, len(jobs))
	for i, job := range jobs {
		writes[i] = mongo.NewInsertOneModel().SetDocument(job.doc)
	}
	_, err := p.write(ctx, writes)
	return err
}

// insertByKey is an insert that fails if the unique index is gone. An insert
// command can name no index, so this is an upsert that matches nothing.
func (p partition) insertByKey(ctx context.Context, jobs []*insertion) error {
	writes := make([]mongo.WriteModel, len(jobs))
	for i, job := range jobs {
		filter := p.filter(is("key", job.doc.Key), is("_id", job.doc.Address), is("version", -1))
		replace := mongo.NewReplaceOneModel().SetFilter(filter).SetReplacement(job.doc)
		writes[i] = replace.SetUpsert(true).SetHint(p.hint(byKey))
	}
	sent := time.Now()
	_, err := p.write(ctx, writes)
	if err == nil {
		p.sawKeyIndex(sent)
	}
	return err
}

func (p partition) Replace(ctx context.Context, records []store.Record) (int, error) {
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
	writes := make([]mongo.WriteModel, len(docs))
	for i, doc := range docs {
		writes[i] = p.replacement(doc)
	}
	replaced, err := p.write(ctx, writes)
	refusals, answered := writeErrors(err)
	if replaced > 0 || (err != nil && !answered) {
		// The server says how many it replaced, and not which.
		for _, r := range records {
			p.changes.note(p.tenant, r.Former.Tags, r.Tags, err == nil && replaced == len(records))
		}
	}
	if answered && allDuplicates(refusals) {
		return replaced, store.ErrDuplicate
	}
	return replaced, err
}

// replacement returns the write that stores a document over its last version. It
// leaves alone the fields that this program does not know, except in a deletion.
func (p partition) replacement(doc document) mongo.WriteModel {
	filter := p.filter(is("_id", doc.Address), is("version", doc.Version-1))
	hint := ascending(byID.fields...)
	if doc.Body == nil || doc.Epitaph != "" {
		return mongo.NewReplaceOneModel().SetFilter(filter).SetReplacement(doc).SetHint(hint)
	}
	set := bson.D{
		is("order", doc.Order), is("version", doc.Version), is("format", doc.Format),
		is("key", doc.Key), is("tags", doc.Tags), is("body", doc.Body),
	}
	update := bson.D{is("$set", set), is("$unset", bson.D{is("receipt", "")})}
	if doc.Receipt != "" {
		update = bson.D{is("$set", append(set, is("receipt", doc.Receipt)))}
	}
	return mongo.NewUpdateOneModel().SetFilter(filter).SetUpdate(update).SetHint(hint)
}

func allDuplicates(refusals []mongo.BulkWriteError) bool {
	return !slices.ContainsFunc(refusals, func(e mongo.BulkWriteError) bool { return !mongo.IsDuplicateKeyError(e.WriteError) })
}

func takesKey(r store.Record) bool { return r.Unique != "" && r.Unique != r.Former.Unique }

// Remove takes a record out of the collection, and leaves no trace of it.
func (p partition) Remove(ctx context.Context, r store.Record) error {
	filter := p.filter(is("_id", p.address(r.ID)))
	result, err := p.collection.DeleteOne(ctx, filter, options.DeleteOne().SetHint(ascending(byID.fields...)))
	p.changes.note(p.tenant, r.Tags, nil, err == nil && result.DeletedCount == 1)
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

// writeErrors returns the writes that the server refused, if all the others are durable.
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
