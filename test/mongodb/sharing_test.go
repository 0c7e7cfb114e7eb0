package mongodb_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/event"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/mongodb"
	"github.com/marina-freight/marina/test/rig"
)

// watched returns a partition, and calls answered before the driver sees each answer to a caller's command.
func watched(t *testing.T, storage rig.Storage, answered func()) (context.Context, store.Partition) {
	ctx, table := watchedTable(t, storage, answered)
	return ctx, table.For("north")
}

func watchedTable(t *testing.T, storage rig.Storage, answered func()) (context.Context, store.Table) {
	monitor := &event.CommandMonitor{Succeeded: func(ctx context.Context, _ *event.CommandSucceededEvent) {
		if scope.From(ctx).Tenant != "" {
			answered()
		}
	}}
	db := rig.Must(mongodb.Open(storage.MongoDB, options.Client().SetMonitor(monitor)))
	t.Cleanup(func() { _ = db.Close(context.Background()) })
	table := rig.Must(db.Table(t.Context(), "notes", true))
	rig.Must(table.For("north").Get(t.Context(), []store.ID{1})) // The first read of a primary takes one more command.
	return scope.WithTenant(t.Context(), "north"), table
}

func note(id int, key, body string) []store.Record {
	r := store.Record{Version: 1, Format: store.Format, Body: []byte(body)}
	r.ID, r.Unique, r.Tags = store.ID(id), key, []string{store.All}
	return []store.Record{r}
}

func TestCallersShareCommandsAndNotOutcomes(t *testing.T) {
	storage := rig.NeedMongoDB(t)
	refusesOne := options.CreateCollection().SetValidator(rig.BSON(`{"body.refuse": {"$exists": false}}`))
	rig.Check(rig.Database(t, storage).CreateCollection(t.Context(), "notes", refusesOne))
	var commands atomic.Int64
	ctx, table := watchedTable(t, storage, func() {
		commands.Add(1)
		time.Sleep(5 * time.Millisecond) // so that callers pile up
	})
	p := table.For("north")
	rig.Check(p.Insert(ctx, note(1000, "taken", `{}`)))

	const callers = 200
	together := func(what string, call func(i int) error) {
		commands.Store(0)
		var running sync.WaitGroup
		for i := range callers {
			running.Go(func() {
				if err := call(i); err != nil {
					t.Errorf("%s %d: %v", what, i, err)
				}
			})
		}
		running.Wait()
		if n := commands.Load(); n > callers/4 {
			t.Errorf("%d callers of %s sent %d commands", callers, what, n)
		}
	}
	together("insert", func(i int) error {
		// Of each five, two are stored, two are duplicates, and one is refused.
		records := [][]store.Record{
			note(i+1, fmt.Sprint(i), `{}`), note(i+1, "", `{}`),
			note(i+1, "taken", `{}`), note(1000, "", `{}`), note(i+1, "", `{"refuse":true}`),
		}
		err := p.Insert(ctx, records[i%5])
		stored, duplicate := err == nil, errors.Is(err, store.ErrDuplicate)
		if stored != (i%5 < 2) || duplicate != (i%5 == 2 || i%5 == 3) {
			return fmt.Errorf("got %w", err)
		}
		return nil
	})
	together("get", func(i int) error {
		found, err := p.Get(ctx, []store.ID{store.ID(i + 1)})
		if (len(found) == 1 && found[0].ID == store.ID(i+1)) != (i%5 < 2) || len(found) > 1 {
			return fmt.Errorf("got %v", found)
		}
		return err
	})
	together("count", func(int) error {
		n, err := p.Count(ctx, store.All)
		rig.Equal(t, "count", n, 1+callers*2/5)
		return err
	})

	tenant := func(i int) store.Partition { return table.For(fmt.Sprint("tenant-", i)) }
	together("insert, each for another tenant", func(i int) error { return tenant(i).Insert(ctx, note(1, "own", `{}`)) })
	for i := 3; i < callers; i += 5 {
		rig.Check(tenant(i).Insert(ctx, note(2, "taken", `{}`)))
	}
	together("replace", func(i int) error {
		// Of each five, one is stored. The others are out of date, missing, a duplicate, and refused.
		records := [][]store.Record{
			note(1, "own", `{"new":1}`), note(1, "own", `{"new":1}`), note(7, "", `{"new":1}`),
			note(1, "taken", `{"new":1}`), note(1, "own", `{"new":1,"refuse":true}`),
		}[i%5]
		records[0].Version = []int64{2, 3, 2, 2, 2}[i%5]
		records[0].Former.Unique = records[0].Unique
		replaced, err := tenant(i).Replace(ctx, records)
		if (replaced == 1) != (i%5 == 0) || (err != nil) != (i%5 >= 3) || errors.Is(err, store.ErrDuplicate) != (i%5 == 3) {
			return fmt.Errorf("replaced %d, with %w", replaced, err)
		}
		return nil
	})
	together("get, each for another tenant", func(i int) error {
		found, err := tenant(i).Get(ctx, []store.ID{1, 7})
		if len(found) != 1 || (found[0].Version == 2) != (i%5 == 0) {
			return fmt.Errorf("got %v", found)
		}
		return err
	})
	changed := rig.Must(rig.Database(t, storage).Collection("notes").CountDocuments(ctx, rig.BSON(`{"body.new": 1}`)))
	rig.Equal(t, "documents that the replaces changed or inserted", changed, callers/5)
}

func TestAReadNeverJoinsACommandThatWasSent(t *testing.T) {
	for name, read := range map[string]func(context.Context, store.Partition) int{
		"get": func(ctx context.Context, p store.Partition) int { return len(rig.Must(p.Get(ctx, []store.ID{1}))) },
		"page": func(ctx context.Context, p store.Partition) int {
			return len(rig.Must(p.Page(ctx, store.Query{Tag: store.All, Limit: 5})))
		},
		"count": func(ctx context.Context, p store.Partition) int { return rig.Must(p.Count(ctx, store.All)) },
	} {
		var first atomic.Bool
		answered, release, early := make(chan bool), make(chan bool), make(chan int)
		ctx, p := watched(t, rig.MongoDB(t), func() {
			if !first.Swap(true) {
				close(answered)
				<-release
			}
		})
		go func() { early <- read(ctx, p) }()
		<-answered
		rig.Check(p.Insert(ctx, note(1, "", `{}`)))
		rig.Equal(t, name+" after the insert", read(ctx, p), 1)
		close(release)
		rig.Equal(t, name+" before it", <-early, 0)
	}
}
