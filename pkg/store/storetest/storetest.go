// Package storetest is the contract that every store driver must meet.
package storetest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

type note struct {
	store.Meta `json:"-"`
	Key        string   `json:"key"`
	Tags       []string `json:"tags"`
	Count      int64    `json:"count"`
}

func (n *note) Index() store.Index { return store.Index{Tags: slices.Clone(n.Tags), Unique: n.Key} }

const (
	missing fault.Code = "missing"
	taken   fault.Code = "taken"
)

// fixture is an empty collection, seen through two replicas.
type fixture struct {
	*testing.T
	ctx      context.Context
	db       store.DB
	replicas [2]*store.Collection[*note]
	*store.Collection[*note]
}

// Run tests a driver. Open must return an empty database each time.
func Run(t *testing.T, open func(*testing.T) store.Driver) {
	for name, test := range map[string]func(fixture){
		"a document comes back as it was":       roundTrip,
		"tenants are apart":                     tenants,
		"tenants that race are apart":           racingTenants,
		"a replace needs the current version":   versions,
		"one of many racing replaces wins":      racingReplaces,
		"one of many racing inserts gets a key": racingKeys,
		"racing updates are all kept":           racingUpdates,
		"a failed update spoils no other":       failedUpdates,
		"a deleted document stays deleted":      deletion,
		"pages, counts and groups follow tags":  listings,
		"a key makes a creation repeatable":     repeats,
		"a quota holds under a race":            quota,
		"a newer format is refused":             newerFormat,
	} {
		t.Run(name, func(t *testing.T) {
			f := fixture{T: t, ctx: scope.WithTenant(t.Context(), "north"), db: store.DB{Driver: open(t), Timeout: time.Minute}}
			for i := range f.replicas {
				f.replicas[i] = must(store.Open[*note](f.ctx, f.db, store.Spec{Name: "notes", Missing: missing, Taken: taken}))
			}
			f.Collection = f.replicas[0]
			test(f)
		})
	}
}

// must panics where a step that is not under test fails.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (f fixture) create(terms store.Creation, n note) (*note, error) {
	created, _, err := f.Create(f.ctx, terms, func() (*note, error) { return new(n), nil })
	return created, err
}

func (f fixture) add(n note) *note { return must(f.create(store.Creation{}, n)) }

func (f fixture) partition() store.Partition {
	return must(f.db.Table(f.ctx, "notes", true)).For("north")
}

func (f fixture) wantErr(got, want error) {
	f.Helper()
	if !errors.Is(got, want) {
		f.Errorf("got the error %v, want %v", got, want)
	}
}

func (f fixture) want(what string, got, want any) {
	f.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		f.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// race releases n racers together, and counts their outcomes.
func (f fixture) race(n int, racer func(f fixture, i int) error) map[string]int {
	var (
		mu       sync.Mutex
		racers   sync.WaitGroup
		outcomes = map[string]int{}
		start    = make(chan struct{})
	)
	for i := range n {
		racers.Go(func() {
			mine := f
			mine.Collection = f.replicas[i%2]
			<-start
			err := racer(mine, i)
			mu.Lock()
			defer mu.Unlock()
			outcomes[fmt.Sprint(err)]++
		})
	}
	close(start)
	racers.Wait()
	return outcomes
}

func roundTrip(f fixture) {
	const odd = `$set "a.b" \ {"$gt":""} '; DROP TABLE notes; -- 船 <&>`
	created := f.add(note{Key: odd, Tags: []string{odd}, Count: 1<<53 + 1})
	listed := must(f.Find(f.ctx, store.Query{Tag: odd, Limit: 1}))
	for _, got := range []*note{must(f.Get(f.ctx, created.ID)), must(f.Holder(f.ctx, odd)), listed[0]} {
		f.want("document", []any{got.Cursor, got.Key, got.Tags, got.Count}, []any{created.Cursor, odd, []string{odd}, 1<<53 + 1})
	}
	_, err := f.Get(f.ctx, created.ID+1)
	f.wantErr(err, missing)
}

func tenants(f fixture) {
	north := f.add(note{Key: "k", Tags: []string{"t"}})
	south := f
	south.ctx = scope.WithTenant(f.ctx, "south")
	_, err := f.Get(south.ctx, north.ID)
	f.wantErr(err, missing)
	_, err = f.Holder(south.ctx, "k")
	f.wantErr(err, missing)
	_, err = f.Update(south.ctx, north.ID, func(n *note) error { n.Delete(); return nil })
	f.wantErr(err, missing)
	f.want("page", must(f.Page(south.ctx, store.Query{Tag: "t", Limit: 5, Offset: 0})).Total, 0)
	f.want("count", must(f.Count(south.ctx, "t")), 0)
	f.want("groups", len(must(f.Groups(south.ctx, []string{"t"}, 5))), 0)
	f.want("tenants", must(f.Tenants(f.ctx, []string{"north", "south"}, "t")), "[north]")
	f.want("tenants not asked for", must(f.Tenants(f.ctx, []string{"east", "south"}, "t")), "[]")

	twin := &note{Key: "k", Count: 2}
	twin.ID = north.ID
	f.wantErr(f.Insert(south.ctx, twin), nil)
	f.want("north's count", must(f.Get(f.ctx, north.ID)).Count, 0)
	if _, err := f.Get(f.Context(), north.ID); !fault.Unknown(err) {
		f.Errorf("with no tenant, got the error %v", err)
	}
}

// racingTenants gives each tenant a document with the same ID and key, which a driver may read and write with one command.
func racingTenants(f fixture) {
	f.want("outcomes", f.race(40, func(f fixture, i int) error {
		ctx, own := scope.WithTenant(f.ctx, fmt.Sprint("t", i)), &note{Key: "k", Tags: []string{fmt.Sprint(i)}}
		own.ID = 1
		if err := f.Insert(ctx, own); err != nil {
			return err
		}
		for range 5 {
			must(f.Update(ctx, 1, func(n *note) error { n.Count++; return nil }))
		}
		got := must(f.Get(ctx, 1))
		return fmt.Errorf("own %t, count %d", slices.Equal(got.Tags, own.Tags), got.Count)
	}), "map[own true, count 5:40]")
}

func record(id store.ID, version int64) store.Record {
	cursor := store.Cursor{Created: 1, ID: id}
	return store.Record{Cursor: cursor, Version: version, Format: store.Format, Body: []byte(`{"count":1}`)}
}

func versions(f fixture) {
	p := f.partition()
	f.wantErr(p.Insert(f.ctx, []store.Record{record(1, 1), record(2, 1)}), nil)
	f.wantErr(p.Insert(f.ctx, []store.Record{record(1, 1), record(3, 1)}), store.ErrDuplicate)
	f.want("replaced", must(p.Replace(f.ctx, []store.Record{record(1, 3), record(2, 2), record(3, 2), record(4, 2)})), 2)
	f.want("replaced again", must(p.Replace(f.ctx, []store.Record{record(2, 2)})), 0)
	f.want("records", len(must(p.Get(f.ctx, []store.ID{1, 2, 3, 4}))), 3)
}

func racingReplaces(f fixture) {
	p := f.partition()
	f.wantErr(p.Insert(f.ctx, []store.Record{record(1, 1)}), nil)
	for version := int64(2); version < 22; version++ {
		f.want("outcomes", f.race(8, func(f fixture, _ int) error {
			return fmt.Errorf("replaced %d", must(p.Replace(f.ctx, []store.Record{record(1, version)})))
		}), "map[replaced 0:7 replaced 1:1]")
	}
}

func racingKeys(f fixture) {
	f.want("outcomes", f.race(16, func(f fixture, _ int) error {
		_, err := f.create(store.Creation{}, note{Key: "k"})
		return err
	}), "map[<nil>:1 taken:15]")
}

func racingUpdates(f fixture) {
	first := f.add(note{})
	f.want("outcomes", f.race(100, func(f fixture, i int) (err error) {
		increment := func(n *note) error { n.Count++; return nil }
		if i%3 == 0 {
			_, err = f.Amend(f.ctx, first, increment)
		} else {
			_, err = f.Update(f.ctx, first.ID, increment)
		}
		return err
	}), "map[<nil>:100]")
	f.want("count", must(f.Get(f.ctx, first.ID)).Count, 100)
	// A refusal must not rest on a copy that is out of date.
	_, err := f.Amend(f.ctx, first, func(n *note) error {
		if n.Count == 0 {
			return missing
		}
		return nil
	})
	f.wantErr(err, nil)
}

func failedUpdates(f fixture) {
	f.add(note{Key: "held"})
	id := f.add(note{Key: "free"}).ID
	f.want("outcomes", f.race(30, func(f fixture, i int) error {
		_, err := f.Update(f.ctx, id, func(n *note) error {
			switch n.Count++; i % 3 {
			case 0:
				return missing
			case 1:
				n.Key = "held"
			}
			return nil
		})
		return err
	}), "map[<nil>:10 missing:10 taken:10]")
	f.want("count", must(f.Get(f.ctx, id)).Count, 10)
}

func deletion(f fixture) {
	gone := f.add(note{Key: "k", Tags: []string{"t"}})
	must(f.UpdateMany(f.ctx, []store.ID{gone.ID}, func(n *note) { n.Epitaph = "here lies"; n.Delete() }))
	f.want("epitaphs", must(f.Epitaphs(f.ctx, []store.ID{gone.ID, 7})), map[store.ID]string{gone.ID: "here lies"})
	_, err := f.Amend(f.ctx, gone, func(n *note) error { n.Count++; return nil })
	f.wantErr(err, missing)
	f.wantErr(f.Insert(f.ctx, gone), store.ErrDuplicate)
	f.want("counts", []int{must(f.Count(f.ctx, "t")), must(f.Count(f.ctx, store.All))}, "[0 0]")
	f.want("tenants", must(f.Tenants(f.ctx, []string{"north"}, "t")), "[]")
	_, err = f.create(store.Creation{}, note{Key: "k"})
	f.wantErr(err, nil)
}

func listings(f fixture) {
	var ids []store.ID
	for i := range 7 {
		ids = append(ids, f.add(note{Tags: []string{"seven", fmt.Sprint("mod ", i%2)}}).ID)
		time.Sleep(time.Microsecond)
	}
	first := must(f.Page(f.ctx, store.Query{Tag: "seven", Limit: 3}))
	f.want("first page", []any{store.IDs(first.Items), first.Total}, []any{ids[:3], 7})
	f.want("by offset", store.IDs(must(f.Find(f.ctx, store.Query{Tag: "seven", Offset: 5, Limit: 3}))), ids[5:])
	f.want("groups", must(f.Groups(f.ctx, []string{"mod 0", "mod 1", "none"}, 3)),
		map[string][]store.ID{"mod 0": {ids[0], ids[2], ids[4]}, "mod 1": {ids[1], ids[3], ids[5]}})

	must(f.UpdateMany(f.ctx, ids[:3], func(n *note) { n.Tags = []string{"moved"} }))
	last := must(f.Page(f.ctx, store.Query{Tag: "seven", After: first.Next, Limit: 4}))
	f.want("by cursor", []any{store.IDs(last.Items), last.Total, last.Next}, []any{ids[3:], 4, store.Cursor{}})
	var walked []store.ID
	for batch, err := range f.Walk(f.ctx, store.All, 2) {
		walked = append(walked, store.IDs(must(batch, err))...)
	}
	f.want("walk", walked, ids)
}

func repeats(f fixture) {
	terms := store.Creation{Key: "once", Content: "a"}
	outcomes := f.race(10, func(f fixture, _ int) error { return errors.New(must(f.create(terms, note{Key: "k"})).ID.String()) })
	f.want("different answers, and documents", []int{len(outcomes), must(f.Count(f.ctx, store.All))}, "[1 1]")
	_, err := f.create(store.Creation{Key: "once", Content: "b"}, note{})
	f.wantErr(err, fault.KeyReused)

	// A document that is not this key's stands on its first ID, as after a collision.
	first := must(f.create(terms, note{}))
	must(f.Amend(f.ctx, first, func(n *note) error { n.Receipt = ""; return nil }))
	second := must(f.create(terms, note{}))
	f.want("another ID, kept", second.ID != first.ID && must(f.create(terms, note{})).ID == second.ID, true)
	must(f.UpdateMany(f.ctx, []store.ID{second.ID}, (*note).Delete))
	_, err = f.create(terms, note{})
	f.wantErr(err, fault.KeySpent)
}

func quota(f fixture) {
	f.want("outcomes", f.race(12, func(fixture, int) error {
		_, err := f.create(store.Creation{Quota: 5}, note{})
		return err
	}), "map[<nil>:5 quota_exceeded: the quota of notes is 5:7]")
}

func newerFormat(f fixture) {
	future := record(1, 1)
	future.Format++
	f.wantErr(f.partition().Insert(f.ctx, []store.Record{future}), nil)
	_, err := f.Get(f.ctx, 1)
	f.wantErr(err, store.ErrNewerFormat)

	f.wantErr(must(f.db.Table(f.ctx, "later", false)).For("_format").Insert(f.ctx, []store.Record{future}), nil)
	_, err = store.Open[*note](f.ctx, f.db, store.Spec{Name: "later"})
	f.want("refused at the start", strings.Contains(fmt.Sprint(err), "found format 2, expected 1"), true)
}
