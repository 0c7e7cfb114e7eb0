package mongodb

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/internal/pkg/lists"
)

// A request names its tenant, so it needs only that tenant's shards. This file has what
// concerns all tenants, and so must go on without a shard that is down.

const (
	// shardWaitAtStart is how long a start waits to hear from every shard.
	shardWaitAtStart = 2 * time.Second
	// shardWait is the same for a search for work.
	shardWait = time.Second
)

var errShardDown = errors.New("a shard does not answer")

// lookForShards notes whether a shard is down.
func (db *database) lookForShards(ctx context.Context) {
	// The first command also shows what the server is. If it fails, so will the next.
	if db.Ping(ctx) != nil || !db.primary.isRouter() {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, shardWaitAtStart)
	defer cancel()
	if err := db.RunCommand(ctx, bson.D{member("dbStats", 1)}).Err(); err != nil && !hasCode(err, codeUnauthorized) {
		slog.WarnContext(ctx, "a shard does not answer, so the start goes on without it", "error", err)
		db.lacksShard = true
	}
}

func (t *table) OpenedWithShardDown() bool { return t.db.lacksShard }

// firstOnLiveShards returns the tenant of up to mostTagged documents. With errShardDown, it returns those that it could reach.
func (t *table) firstOnLiveShards(ctx context.Context, filter bson.D, more ...bson.E) ([]bson.Raw, error) {
	command := bson.D{
		member("find", t.collection.Name()), member("filter", filter), member("projection", ascending("tenant")),
		member("limit", mostTagged), member("batchSize", mostTagged+1),
		member("readConcern", bson.D{member("level", "majority")}),
	}
	command = append(command, more...)
	if t.db.primary.isRouter() {
		command = append(command, member("allowPartialResults", true), member("maxTimeMS", shardWait.Milliseconds()))
	}
	var answer struct {
		Cursor struct {
			Documents []bson.Raw `bson:"firstBatch"`
			IsPartial bool       `bson:"partialResultsReturned"`
		} `bson:"cursor"`
	}
	// Under a deadline, the driver would set a maxTimeMS of its own.
	unbounded, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()
	err := t.db.primary.read(unbounded, t.collection, func() error { return t.db.RunCommand(unbounded, command).Decode(&answer) })
	if err == nil && answer.Cursor.IsPartial {
		err = errShardDown
	}
	return answer.Cursor.Documents, err
}

// confirmInserts proves that inserts are durable. A mongos before 7.1 does not say that a
// majority lacks them, if it has refused another write of the same command.
func (t *table) confirmInserts(ctx context.Context, jobs []*write) error {
	addresses := lists.Map(jobs, func(job *write) string { return job.doc.Address })
	// Behind a router, a command is one tenant's.
	filter := bson.D{member("tenant", jobs[0].doc.Tenant), oneOf("_id", addresses)}
	opts := options.Find().SetHint(byID.keys()).SetProjection(ascending("order")).SetBatchSize(int32(len(jobs) + 1))
	cursor, err := linearizable(t.collection).Find(ctx, filter, opts)
	if err != nil {
		return err
	}
	var stored []document
	if err := cursor.All(ctx, &stored); err != nil {
		return err
	}
	orders := make(map[string]string, len(stored))
	for _, doc := range stored {
		orders[doc.Address] = doc.Order
	}
	for _, job := range jobs {
		if job.err == nil && orders[job.doc.Address] != job.doc.Order {
			return fmt.Errorf("the insert of %s has been rolled back", job.doc.Address)
		}
	}
	return nil
}
