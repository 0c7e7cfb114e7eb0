package mongodb

import (
	"context"
	"errors"
	"sync/atomic"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/event"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/readconcern"
)

// primary keeps reads from a primary that is newly elected. It has every write
// that was acknowledged, but its majority reads can leave out the last of them
// until it has committed a write of its own.
type primary struct {
	// changes counts the times that a server was found to be the primary.
	changes atomic.Int64
	// caughtUp is the last of those whose reads are known to leave out nothing.
	caughtUp atomic.Int64
	// router is set once a server is found to be a mongos, which hides the primaries of its shards.
	router atomic.Bool
}

// monitor is called before the driver sends anything to a new primary.
func (p *primary) monitor() *event.ServerMonitor {
	return &event.ServerMonitor{ServerDescriptionChanged: func(e *event.ServerDescriptionChangedEvent) {
		was, now := e.PreviousDescription, e.NewDescription
		if now.Kind == "RSPrimary" && (was.Kind != now.Kind || was.ElectionID != now.ElectionID) {
			p.changes.Add(1)
		}
		if now.Kind == "Mongos" || now.Kind == "LoadBalancer" {
			p.router.Store(true)
		}
	}}
}

// isReplicaSet is false for a standalone server and for a router of shards, which are never found to be the primary.
func (p *primary) isReplicaSet() bool { return p.changes.Load() > 0 }

func (p *primary) isRouter() bool { return p.router.Load() }

// read calls query on a primary that has caught up, and again if the primary changed meanwhile.
func (p *primary) read(ctx context.Context, c *mongo.Collection, query func() error) error {
	for {
		change := p.changes.Load()
		if p.caughtUp.Load() != change {
			if err := awaitCommit(ctx, c); err != nil {
				return err
			}
			p.caughtUp.Store(change)
		}
		if err := query(); err != nil || p.changes.Load() == change {
			return err
		}
	}
}

// awaitCommit makes a linearizable read, for which the primary commits an empty
// write. Unlike a write of ours, it needs only the right to read.
func awaitCommit(ctx context.Context, c *mongo.Collection) error {
	err := linearizable(c).FindOne(ctx, bson.D{member("_id", "")}).Err()
	if errors.Is(err, mongo.ErrNoDocuments) {
		return nil
	}
	return err
}

// linearizable returns the collection whose reads answer only once a majority has all that they saw.
func linearizable(c *mongo.Collection) *mongo.Collection {
	return c.Clone(options.Collection().SetReadConcern(readconcern.Linearizable()))
}
