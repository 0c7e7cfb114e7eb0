package mongodb_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

func TestOnlyAQueueThatHasExactlyItsKeysIsEmptied(t *testing.T) {
	storage := rig.NeedMongoDB(t)
	commands := 0
	ctx, opened := watchedTable(t, storage, func() { commands++ })
	table := opened.(contract.Table)
	north, south := table.Of("north"), table.Of("south")
	queued := func(id int, items string) []store.Record {
		r := note(id, "", `{"name":"a","todo":[`+items+`]}`)
		r[0].Tags = []string{"todo", "~=todo:5", "todo list", "~todo", store.All}
		return r
	}
	const one, two = `{"key":7}`, `{"key":7},{"key":900719925474099}`
	remains := queued(6, one)
	remains[0].Epitaph, remains[0].Tags = "deleted", []string{"todo"}
	records := slices.Concat(queued(1, one), queued(2, two), queued(3, two), queued(4, one), queued(5, one), remains)
	rig.Check(north.Insert(ctx, records))
	rig.Check(south.Insert(ctx, queued(1, one)))

	q := driver.Queue{Member: "todo", Tag: "todo", TermPrefix: "~=todo:"}
	keys := map[store.ID][]store.ID{1: {7}, 2: {7, 900719925474099}, 3: {7}, 4: {8}, 6: {7}, 99: {7}}
	commands = 0
	rig.Equal(t, "emptied", rig.Must(north.EmptyQueues(ctx, q, keys)), 2)
	rig.Equal(t, "commands", commands, 1)
	rig.Equal(t, "emptied by a repeat", rig.Must(north.EmptyQueues(ctx, q, keys)), 0)

	for _, r := range rig.Must(north.Get(ctx, []store.ID{1, 2, 3, 4, 5, 6})) {
		if r.ID > 2 {
			rig.Equal(t, fmt.Sprint("the version of ", r.ID), r.Version, 1)
			continue
		}
		emptied := fmt.Sprintf("%d %s %q", r.Version, r.Body, r.Tags)
		rig.Equal(t, "an emptied record", emptied, `2 {"name":"a"} ["todo list" "~todo" "*"]`)
	}
	rig.Equal(t, "another tenant's", rig.Must(south.Count(ctx, "todo")), 1)

	// One that another tool has damaged leaves the others to a Replace.
	damage := rig.BSON(`{"$set": {"version": "x"}}`)
	rig.Must(rig.Database(t, storage).Collection("notes").UpdateByID(t.Context(), "north/4", damage))
	rig.Equal(t, "emptied beside damage", rig.Must(north.EmptyQueues(ctx, q, map[store.ID][]store.ID{4: {7}, 5: {7}})), 0)
}
