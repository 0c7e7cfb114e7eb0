package faults_test

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/storetest"
)

// memory is a driver that is fast enough for ten thousand runs.
type memory struct {
	mu      sync.Mutex
	records map[shelf]map[store.ID]store.Record
	// afterWrite, unless nil, is called with the lock and the table's name.
	afterWrite func(table string)
}

type shelf struct {
	*memory
	table, tenant string
}

func newMemory() *memory { return &memory{records: map[shelf]map[store.ID]store.Record{}} }

func TestMemoryMeetsTheContract(t *testing.T) {
	storetest.Run(t, func(*testing.T) store.Driver { return newMemory() })
}

func (*memory) Ping(context.Context) error  { return nil }
func (*memory) Close(context.Context) error { return nil }

func (m *memory) Table(_ context.Context, name string, _ bool) (store.Table, error) {
	return shelf{memory: m, table: name}, nil
}

func (s shelf) For(tenant string) store.Partition { s.tenant = tenant; return s }

func (s shelf) Tenants(_ context.Context, among []string, tag string) ([]string, error) {
	return slices.DeleteFunc(slices.Clone(among), func(tenant string) bool {
		s.tenant = tenant
		return len(s.tagged(tag)) == 0
	}), nil
}

func (s shelf) tenants() (found []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for other := range s.records {
		if other.table == s.table {
			found = append(found, other.tenant)
		}
	}
	return found
}

func (s shelf) erase() {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.records, s)
}

func before(a, b store.Cursor) int {
	return cmp.Or(cmp.Compare(a.Created, b.Created), cmp.Compare(a.ID, b.ID))
}

func (s shelf) where(keep func(store.Record) bool) (found []store.Record) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, r := range s.records[s] {
		if keep(r) {
			found = append(found, r)
		}
	}
	slices.SortFunc(found, func(a, b store.Record) int { return before(a.Cursor, b.Cursor) })
	return found
}

func (s shelf) tagged(tag string) []store.Record {
	return s.where(func(r store.Record) bool { return slices.Contains(r.Tags, tag) })
}

func (s shelf) Get(_ context.Context, ids []store.ID) ([]store.Record, error) {
	return s.where(func(r store.Record) bool { return slices.Contains(ids, r.ID) }), nil
}

func (s shelf) Holders(_ context.Context, keys []string) ([]store.Record, error) {
	return s.where(func(r store.Record) bool { return slices.Contains(keys, r.Unique) }), nil
}

func (s shelf) Page(_ context.Context, q store.Query) ([]store.Record, error) {
	found, direction := s.tagged(q.Tag), 1
	if q.Newest {
		slices.Reverse(found)
		direction = -1
	}
	found = slices.DeleteFunc(found, func(r store.Record) bool {
		return q.After != store.Cursor{} && before(r.Cursor, q.After)*direction <= 0
	})
	return found[min(q.Offset, len(found)):min(q.Offset+q.Limit, len(found))], nil
}

func (s shelf) Cursors(_ context.Context, tag string, isPrefix bool, limit int) (cursors []store.Cursor, _ error) {
	matching := func(r store.Record) string {
		i := slices.IndexFunc(r.Tags, func(t string) bool { return t == tag || (isPrefix && strings.HasPrefix(t, tag)) })
		if i < 0 {
			return ""
		}
		return r.Tags[i]
	}
	found := s.where(func(r store.Record) bool { return matching(r) != "" })
	slices.SortStableFunc(found, func(a, b store.Record) int { return cmp.Compare(matching(a), matching(b)) })
	for _, r := range found[:min(limit, len(found))] {
		cursors = append(cursors, r.Cursor)
	}
	return cursors, nil
}

func (s shelf) Groups(_ context.Context, tags []string, limit int) (map[string][]store.ID, error) {
	groups := map[string][]store.ID{}
	for _, tag := range tags {
		for i, r := range s.tagged(tag) {
			if i < limit {
				groups[tag] = append(groups[tag], r.ID)
			}
		}
	}
	return groups, nil
}

func (s shelf) Count(_ context.Context, tag string) (int, error) { return len(s.tagged(tag)), nil }

func (s shelf) Insert(ctx context.Context, records []store.Record) error {
	if n, _ := s.Replace(ctx, records); n < len(records) {
		return store.ErrDuplicate
	}
	return nil
}

// Replace also inserts, since a record that is absent has version zero.
func (s shelf) Replace(_ context.Context, records []store.Record) (n int, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.records[s] == nil {
		s.records[s] = map[store.ID]store.Record{}
	}
next:
	for _, r := range records {
		if s.records[s][r.ID].Version != r.Version-1 {
			continue
		}
		for _, other := range s.records[s] {
			if r.Unique != "" && other.Unique == r.Unique && other.ID != r.ID {
				err = store.ErrDuplicate
				continue next
			}
		}
		s.records[s][r.ID] = r
		n++
	}
	if n > 0 && s.afterWrite != nil {
		s.afterWrite(s.table)
	}
	return n, err
}
