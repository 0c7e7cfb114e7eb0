package mongodb

import (
	"context"
	"errors"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

func (p partition) Insert(ctx context.Context, records []store.Record) error {
	docs, err := p.documents(records)
	if err != nil {
		return err
	}
	jobs := lists.Map(docs, func(doc document) *write { return &write{doc: doc} })
	if len(jobs) == 1 && len(docs[0].Body) <= sharedBody {
		err = p.inserts.Do(ctx, p.group(), jobs[0], p.sendInserts)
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
func (t *table) sendInserts(ctx context.Context, jobs []*write) error {
	send := t.insertByKey
	if t.trustsKeyIndex() {
		send = t.insert
	}
	left, refusedAny := jobs, false
	err := t.indexed(ctx, func() (err error) {
		outcome := send(ctx, left)
		refusedAny = refusedAny || outcome != nil
		left, err = noteRefusals(left, outcome)
		return err
	})
	if err == nil && refusedAny && t.db.primary.isRouter() {
		err = t.confirmInserts(ctx, jobs)
	}
	for _, job := range jobs {
		if job.err == nil {
			t.tallies.Note(job.doc.Tenant, nil, job.doc.Tags, err == nil)
		}
	}
	return err
}

// noteRefusals gives the jobs their refusals, and returns those that failed for want of the index. It
// may have come back half way, and a job that was stored then would be its own duplicate if it were sent again.
func noteRefusals(jobs []*write, outcome error) (left []*write, err error) {
	refusals, answered := writeErrors(outcome)
	if !answered {
		return jobs, outcome
	}
	for _, refusal := range refusals {
		if lacksIndex(refusal.WriteError) {
			left, err = append(left, jobs[refusal.Index]), refusal.WriteError
		} else {
			jobs[refusal.Index].err = duplicate(refusal.WriteError)
		}
	}
	return left, err
}

func (t *table) insert(ctx context.Context, jobs []*write) error {
	writes := lists.Map(jobs, func(job *write) mongo.WriteModel { return mongo.NewInsertOneModel().SetDocument(job.doc) })
	_, err := t.write(ctx, writes)
	return err
}

// insertByKey is an insert that fails if the unique index is gone. An insert
// command can name no index, so this is an upsert that matches nothing.
func (t *table) insertByKey(ctx context.Context, jobs []*write) error {
	writes := make([]mongo.WriteModel, len(jobs))
	for i, job := range jobs {
		doc := job.doc
		filter := bson.D{member("tenant", doc.Tenant), member("key", doc.Key), member("_id", doc.Address), member("version", -1)}
		replace := mongo.NewReplaceOneModel().SetFilter(filter).SetReplacement(doc)
		writes[i] = replace.SetUpsert(true).SetHint(t.hint(byKey))
	}
	sent := time.Now()
	_, err := t.write(ctx, writes)
	if err == nil {
		t.sawKeyIndex(sent)
	}
	return err
}
