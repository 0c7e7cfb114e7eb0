package shards

import (
	"context"
	"time"

	"github.com/cenkalti/backoff/v7"
	"go.mongodb.org/mongo-driver/v2/bson"

	"github.com/marina-freight/marina/internal/pkg/retry"
)

// A step is tried again for a while, because it fails if it meets the balancer.
const stepPatience = time.Minute

// Tenants is those whose ids sort from First to Last.
type Tenants struct{ First, Last string }

// end sorts after Last, and before any other id.
func (t Tenants) end() string { return t.Last + " " }

func (c Collection) overlapping(t Tenants) bson.M {
	return bson.M{"min": bson.M{"$lt": c.before(t.end())}, "max": bson.M{"$gt": c.before(t.First)}}
}

// Move moves some tenants' part of a collection to a shard. It also puts that part in the shard's zone, so that
// the balancer leaves it there. If it is cut off, the balancer finishes it, and so does a second run.
func (c *Cluster) Move(ctx context.Context, collection Collection, tenants Tenants, shard string) error {
	if err := c.putInZone(ctx, collection, tenants, shard); err != nil {
		return err
	}
	for {
		step := func() (bool, error) { return c.moveOneChunk(ctx, collection, tenants, shard) }
		finished, err := retry.Do(ctx, step, backoff.WithMaxElapsedTime(stepPatience))
		if err != nil || finished {
			return err
		}
	}
}

// moveOneChunk moves a chunk that is on another shard, or first splits other tenants off it.
func (c *Cluster) moveOneChunk(ctx context.Context, collection Collection, t Tenants, shard string) (finished bool, err error) {
	filter := collection.overlapping(t)
	filter["uuid"] = collection.UUID
	filter["shard"] = bson.M{"$ne": shard}
	chunks, err := findSpans(ctx, c.config.Collection("chunks"), filter)
	switch {
	case err != nil:
		return false, err
	case len(chunks) == 0:
		return true, nil
	case chunks[0].beginsBefore(t.First):
		return false, c.run(ctx, "split", collection.Namespace, bson.M{"middle": collection.before(t.First)})
	case chunks[0].endsAfter(t.end()):
		return false, c.run(ctx, "split", collection.Namespace, bson.M{"middle": collection.before(t.end())})
	}
	// With no max, the server moves as much of the chunk as it likes to move at once.
	return false, c.run(ctx, "moveRange", collection.Namespace, bson.M{"min": chunks[0].Min, "toShard": shard})
}

// putInZone takes the tenants out of their zones, which cannot overlap, and leaves other tenants where they were.
func (c *Cluster) putInZone(ctx context.Context, collection Collection, t Tenants, shard string) error {
	zone := "marina-" + shard
	if err := c.run(ctx, "addShardToZone", shard, bson.M{"zone": zone}); err != nil {
		return err
	}
	filter := collection.overlapping(t)
	filter["ns"] = collection.Namespace
	earlier, err := findSpans(ctx, c.config.Collection("tags"), filter)
	if err != nil {
		return err
	}
	start, end := collection.before(t.First), collection.before(t.end())
	var changes []bson.M
	for _, s := range earlier {
		changes = append(changes, bson.M{"min": s.Min, "max": s.Max, "zone": nil})
		if s.beginsBefore(t.First) {
			changes = append(changes, bson.M{"min": s.Min, "max": start, "zone": s.Zone})
		}
		if s.endsAfter(t.end()) {
			changes = append(changes, bson.M{"min": end, "max": s.Max, "zone": s.Zone})
		}
	}
	for _, change := range append(changes, bson.M{"min": start, "max": end, "zone": zone}) {
		if err := c.run(ctx, "updateZoneKeyRange", collection.Namespace, change); err != nil {
			return err
		}
	}
	return nil
}
