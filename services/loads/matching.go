package loads

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"maps"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/manifest"
	"github.com/marina-freight/marina/services/internal/words"
)

// This file finds which load each row of a manifest is. A row's key is its place in its file. That
// decides the load's ID, so replicas that store one row at once, or again after a crash, meet at one record.

const (
	// mostOfOneReference is how many loads with a reference are compared with its rows.
	mostOfOneReference = 1_000_000
	mostDifferences    = 1000
)

func rowTag(key string) string { return store.Term("=row:" + key) }

func keyOf(line manifest.Line) string {
	sum := sha256.Sum256([]byte(line.Place))
	return base64.RawURLEncoding.EncodeToString(sum[:12])
}

func isSameRow(stored, row *load) bool { return stored.Row == row.Row }

// likeness is what a row and a load have in common if they are the same.
type likeness struct {
	reference, item string
	size            api.Size
}

// rules are tried in their order. The first only chooses among loads that the second finds.
var rules = []struct{ item, amounts bool }{{true, true}, {true, false}, {false, true}}

// matcher gives each load to one row at most.
type matcher struct {
	loads *store.Collection[*load]
	file  *manifest.Manifest
	// keys has the key of each row that has no load so far, and "" for the others.
	keys  []string
	taken map[store.ID]bool
	// rowOf is the reverse of keys. It is nil until it is needed.
	rowOf       map[string]int
	differences []difference
}

type difference struct {
	api.ManifestDifference
	index int
}

// findMissing returns the key of each row that is to be stored, and "" for the others. It reports how those differ.
func (s *server) findMissing(ctx context.Context, file *manifest.Manifest) ([]string, error) {
	if err := s.loads.AwaitMigration(ctx); err != nil {
		return nil, err
	}
	m := &matcher{loads: s.loads, file: file, keys: make([]string, file.Report.Rows), taken: map[store.ID]bool{}}
	var refused, unreferenced []int
	byReference := map[string][]int{}
	for i, line := range file.Lines() {
		m.keys[i] = keyOf(line)
		// A refused row takes its load too, which could otherwise be mistaken for another row's.
		if line.Refused {
			refused = append(refused, i)
		}
		if tag := referenceTag(line.Reference); manifest.Identifies(line.Reference) {
			byReference[tag] = append(byReference[tag], i)
		} else if !line.Refused {
			unreferenced = append(unreferenced, i)
		}
	}
	if len(refused) > 0 && len(unreferenced) > 0 {
		file.Report.Notef("rows with no reference count as new in a changed file: after skipping bad rows, send only those")
	}
	if err := m.matchByID(ctx); err != nil {
		return nil, err
	}
	if err := m.matchByTag(ctx, unreferenced); err != nil {
		return nil, err
	}
	if err := m.matchByReference(ctx, byReference); err != nil {
		return nil, err
	}
	for _, i := range refused {
		m.keys[i] = ""
	}
	m.reportDifferences()
	return m.keys, nil
}

func (m *matcher) isMatched(row int) bool { return m.keys[row] == "" }

func (m *matcher) match(row int, l *load) {
	m.keys[row], m.taken[l.ID] = "", true
	line := m.file.Line(row)
	if line.Refused {
		return
	}
	for _, d := range line.Differences(api.Load{ID: l.ID, Cargo: l.Cargo}) {
		m.differences = append(m.differences, difference{d, row})
	}
	if len(m.differences) > 2*mostDifferences {
		m.keepFirstDifferences(mostDifferences + 1)
	}
}

// matchByID finds the loads that came from these rows, whatever has been changed in them since.
func (m *matcher) matchByID(ctx context.Context) error {
	for first := 0; first < len(m.keys); first += rowsAtOnce {
		keys := slices.Clone(m.keys[first:min(first+rowsAtOnce, len(m.keys))])
		found, err := m.loads.FindKeyed(ctx, keys, func(l *load) string { return l.Row })
		if err != nil {
			return err
		}
		for i, key := range keys {
			if l, ok := found[key]; ok {
				m.match(first+i, l)
			}
		}
	}
	return nil
}

// matchByTag finds those that were stored again after a deletion, once the tombstone that led to them has been purged.
func (m *matcher) matchByTag(ctx context.Context, rows []int) error {
	for some := range slices.Chunk(slices.DeleteFunc(rows, m.isMatched), rowsAtOnce) {
		tags := lists.Map(some, func(row int) string { return rowTag(m.keys[row]) })
		ids, err := m.untaken(ctx, tags, 1)
		if err != nil {
			return err
		}
		if err := m.eachLoad(ctx, ids, func(*load) {}); err != nil {
			return err
		}
	}
	return nil
}

func (m *matcher) matchByReference(ctx context.Context, rowsOf map[string][]int) error {
	for tag, rows := range rowsOf {
		if rowsOf[tag] = slices.DeleteFunc(rows, m.isMatched); len(rowsOf[tag]) == 0 {
			delete(rowsOf, tag)
		}
	}
	for tags := range slices.Chunk(slices.Sorted(maps.Keys(rowsOf)), rowsAtOnce) {
		ids, err := m.untaken(ctx, tags, mostOfOneReference)
		if err != nil {
			return err
		}
		rows := lists.FlatMap(tags, func(tag string) []int { return rowsOf[tag] })
		if err := m.matchAlike(ctx, rows, ids); err != nil {
			return err
		}
	}
	return nil
}

// matchAlike reads the loads that are left once for each rule, so that it need not hold them.
func (m *matcher) matchAlike(ctx context.Context, rows []int, ids []store.ID) error {
	for _, rule := range rules {
		rows = slices.DeleteFunc(rows, m.isMatched)
		ids = slices.DeleteFunc(ids, func(id store.ID) bool { return m.taken[id] })
		if len(rows) == 0 || len(ids) == 0 {
			break
		}
		waiting := map[likeness][]int{}
		for _, row := range rows {
			if line := m.file.Line(row); !line.Refused || !rule.amounts {
				like := likenessOf(line.Cargo, rule.item, rule.amounts)
				waiting[like] = append(waiting[like], row)
			}
		}
		err := m.eachLoad(ctx, ids, func(l *load) {
			like := likenessOf(l.Cargo, rule.item, rule.amounts)
			if i := slices.IndexFunc(waiting[like], func(row int) bool { return !m.isMatched(row) }); i >= 0 {
				m.match(waiting[like][i], l)
				waiting[like] = waiting[like][i+1:]
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func likenessOf(c api.Cargo, item, amounts bool) likeness {
	like := likeness{reference: referenceTag(c.Reference)}
	if item {
		like.item = words.FoldCase(c.Item)
	}
	if amounts {
		like.size = c.Size()
	}
	return like
}

// untaken returns the loads that have one of some tags, and no row so far. Those of each tag are in order of their age.
func (m *matcher) untaken(ctx context.Context, tags []string, mostOfEach int) (ids []store.ID, err error) {
	found, err := m.loads.Groups(ctx, tags, mostOfEach)
	for _, tag := range tags {
		ids = append(ids, slices.DeleteFunc(found[tag], func(id store.ID) bool { return m.taken[id] })...)
	}
	return ids, err
}

// eachLoad gives those that came from a row of this file to that row, and visits the others.
// Another replica may be storing the file at this moment.
func (m *matcher) eachLoad(ctx context.Context, ids []store.ID, visit func(*load)) error {
	if len(ids) > 0 && m.rowOf == nil {
		m.rowOf = make(map[string]int, len(m.keys))
		for row, key := range m.keys {
			m.rowOf[key] = row
		}
	}
	for some := range slices.Chunk(ids, rowsAtOnce) {
		loads, err := m.loads.GetMany(ctx, some)
		if err != nil {
			return err
		}
		slices.SortFunc(loads, func(a, b *load) int { return cmp.Compare(a.Created, b.Created) })
		for _, l := range loads {
			if row, isOwn := m.rowOf[l.Row]; !isOwn || l.Row == "" {
				visit(l)
			} else if !m.isMatched(row) {
				m.match(row, l)
			}
		}
	}
	return nil
}

func (m *matcher) keepFirstDifferences(n int) {
	slices.SortStableFunc(m.differences, func(a, b difference) int { return a.index - b.index })
	m.differences = m.differences[:min(len(m.differences), n)]
}

func (m *matcher) reportDifferences() {
	if len(m.differences) > mostDifferences {
		m.file.Report.Notef("only the first 1,000 differences are listed")
	}
	m.keepFirstDifferences(mostDifferences)
	for _, d := range m.differences {
		m.file.Report.Differences = append(m.file.Report.Differences, d.ManifestDifference)
	}
}
