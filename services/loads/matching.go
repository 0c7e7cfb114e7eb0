package loads

import (
	"context"
	"maps"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/manifest"
)

// This file finds which load each row of a manifest is. A row's key is its place in its file. That
// decides the load's ID, so replicas that store one row at once, or again after a crash, meet at one record.

// mostOfOneReference is how many loads with a reference are compared with its rows.
const mostOfOneReference = 1_000_000

func rowTag(key string) string { return store.Term("=row:" + key) }

func isSameRow(stored, row *load) bool { return stored.Row == row.Row }

// matcher gives each load to one row at most.
type matcher struct {
	*importRun
	taken map[store.ID]bool
	// rowOf is the reverse of keys. It is nil until it is needed.
	rowOf map[string]int
	// batches have the loads that a row matches even with no reference.
	batches []store.ID
	// Of those, edited has the ones that a person has changed, and departed the ones that are aboard or delivered.
	edited, departed map[store.ID]bool
	// ofOthers counts the matched loads that stay with another import.
	ofOthers int
	// sawCustomer says that a row or a load has one.
	sawCustomer bool
}

// match finds the rows that are to be stored, and reports how the others differ.
func (r *importRun) match(ctx context.Context) error {
	if err := r.loads.AwaitMigration(ctx); err != nil {
		return err
	}
	r.matches = &matches{keys: make([]string, r.report.Rows)}
	m := &matcher{importRun: r, taken: map[store.ID]bool{}, batches: r.ownBatches()}
	m.edited, m.departed = map[store.ID]bool{}, map[store.ID]bool{}
	var all, refused, unreferenced []int
	byReference := map[string][]int{}
	for i, line := range r.file.Lines() {
		m.keys[i], all = digestOf(line.Place), append(all, i)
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
	if len(refused) > 0 && len(unreferenced) > 0 && r.replaced == nil {
		r.report.Notef("rows with no reference count as new in a changed file: " +
			"after skipping bad rows, send only those, or the whole as a replacement")
	}
	if err := m.matchByID(ctx); err != nil {
		return err
	}
	if err := m.matchByTag(ctx, unreferenced); err != nil {
		return err
	}
	if err := m.matchInBatches(ctx, all); err != nil {
		return err
	}
	if err := m.matchByReference(ctx, byReference); err != nil {
		return err
	}
	m.settleLacking(refused)
	for _, i := range refused {
		m.keys[i] = ""
	}
	r.reportDifferences()
	return nil
}

// ownBatches returns those of the import that the file replaces, and of its own earlier ones.
func (r *importRun) ownBatches() (batches []store.ID) {
	for _, i := range []*imported{r.replaced, r.earlier} {
		if i != nil {
			batches = slices.Concat(batches, []store.ID{i.Batch, i.leftovers()}, i.EarlierLeftovers)
		}
	}
	if r.options.HasCargoFields {
		batches = append(batches, r.leftovers())
	}
	return lists.Distinct(batches)
}

func (m *matcher) isMatched(row int) bool { return m.keys[row] == "" }

func (m *matcher) give(row int, l *load) {
	isOwn := l.Row == m.keys[row]
	m.keys[row], m.taken[l.ID] = "", true
	// A load from before there were records of imports joins that of its file.
	belongs := slices.Contains(m.batches, l.Batch) || (isOwn && l.Batch == 0 && m.Batch != 0)
	line := m.file.Line(row)
	if isOwn && belongs && !line.Refused {
		m.own++
	}
	if !belongs && l.Batch != 0 {
		m.ofOthers++
	}
	m.compare(row, line, l, belongs && l.Batch != m.Batch)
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
				m.give(first+i, l)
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

// matchInBatches also notes the loads that a replacement may have to remove.
func (m *matcher) matchInBatches(ctx context.Context, rows []int) error {
	if m.replaced == nil && m.countMissing() == 0 {
		return nil
	}
	var ids []store.ID
	for _, batch := range m.batches {
		for l, err := range lists.Flatten(m.loads.Walk(ctx, batchTag(batch), rowsAtOnce)) {
			if err != nil {
				return err
			}
			if m.taken[l.ID] || m.giveToOwnRow(l) {
				continue
			}
			ids = append(ids, l.ID)
			m.noteCandidate(l)
		}
	}
	return m.matchAlike(ctx, rows, ids)
}

func (m *matcher) noteCandidate(l *load) {
	if l.AsImported != "" {
		m.edited[l.ID] = true
	}
	if !l.isWaiting() {
		m.departed[l.ID] = true
	}
	isInForce := l.Batch == m.Batch || (m.earlier != nil && l.Batch == m.earlier.Batch)
	switch {
	case m.replaced != nil && isInForce:
		m.lacking = append(m.lacking, lacking{id: l.ID, corrected: l.Corrected, isWaiting: l.isWaiting()})
	case l.Batch == m.keptBefore && !l.isWaiting():
		m.report.Kept = append(m.report.Kept, l.ID)
	}
}

// settleLacking leaves the loads that no row has taken. It leaves none if one may be that of a row which cannot be read.
func (m *matcher) settleLacking(refused []int) {
	m.lacking = slices.DeleteFunc(m.lacking, func(l lacking) bool { return m.taken[l.id] })
	m.report.Kept = slices.DeleteFunc(m.report.Kept, func(id store.ID) bool { return m.taken[id] })
	if m.replaced != nil && m.ofOthers > 0 {
		m.report.Notef("other imports have the loads of %d of the rows; they are not replaced, so none of theirs is removed",
			m.ofOthers)
	}
	if len(m.lacking) > 0 && len(slices.DeleteFunc(slices.Clone(refused), m.isMatched)) > 0 {
		m.report.Notef("no load is removed, since a refused row may be one of the %d that the file seems to lack", len(m.lacking))
		m.lacking = nil
	}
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
		candidates := m.candidates(rule, ids)
		if len(candidates) == 0 {
			continue
		}
		if err := m.matchBy(ctx, rule, rows, candidates); err != nil {
			return err
		}
	}
	return nil
}

func (m *matcher) matchBy(ctx context.Context, rule rule, rows []int, ids []store.ID) error {
	waiting := map[uint64][]int{}
	for _, row := range rows {
		line := m.file.Line(row)
		m.sawCustomer = m.sawCustomer || line.Customer != ""
		if line.Refused && (rule.amounts || rule.asImported) {
			continue
		}
		for _, like := range rule.rowKeys(m.file, line.Cargo) {
			waiting[like] = append(waiting[like], row)
		}
	}
	return m.eachLoad(ctx, ids, func(l *load) {
		m.sawCustomer = m.sawCustomer || l.Customer != ""
		like := rule.loadKey(m.file, l)
		if i := slices.IndexFunc(waiting[like], func(row int) bool { return !m.isMatched(row) }); i >= 0 && rule.admits(l) {
			m.give(waiting[like][i], l)
			waiting[like] = waiting[like][i+1:]
		}
	})
}

// candidates returns those of some loads that a rule is to try, in order.
func (m *matcher) candidates(rule rule, ids []store.ID) []store.ID {
	switch {
	case rule.asImported:
		return lists.Where(ids, func(id store.ID) bool { return m.edited[id] })
	case rule.anyCustomer && !m.sawCustomer:
		return nil
	case rule.isExact() && len(m.departed) > 0:
		// Of two that are the same, the one to remove is the one that is waiting.
		waiting := lists.Where(ids, func(id store.ID) bool { return !m.departed[id] })
		return append(lists.Where(ids, func(id store.ID) bool { return m.departed[id] }), waiting...)
	}
	return ids
}

// untaken returns the loads that have one of some tags, and no row so far. Those of each tag are in order of their age.
func (m *matcher) untaken(ctx context.Context, tags []string, mostOfEach int) (ids []store.ID, err error) {
	found, err := m.loads.Groups(ctx, tags, mostOfEach)
	for _, tag := range tags {
		ids = append(ids, slices.DeleteFunc(found[tag], func(id store.ID) bool { return m.taken[id] })...)
	}
	return ids, err
}

// eachLoad visits those that did not come from a row of this file. Another replica may be storing it at this moment.
func (m *matcher) eachLoad(ctx context.Context, ids []store.ID, visit func(*load)) error {
	for some := range slices.Chunk(ids, rowsAtOnce) {
		loads, err := m.loads.GetMany(ctx, some)
		if err != nil {
			return err
		}
		byID := lists.ByKey(loads, func(l *load) store.ID { return l.ID })
		for _, id := range some {
			if l := byID[id]; l != nil && !m.giveToOwnRow(l) {
				visit(l)
			}
		}
	}
	return nil
}

// giveToOwnRow reports whether a load came from a row of this file. If that has no load so far, it gets this one.
func (m *matcher) giveToOwnRow(l *load) bool {
	if m.rowOf == nil {
		m.rowOf = make(map[string]int, len(m.keys))
		for row, key := range m.keys {
			m.rowOf[key] = row
		}
	}
	row, isOwn := m.rowOf[l.Row]
	if isOwn && l.Row != "" && !m.isMatched(row) {
		m.give(row, l)
	}
	return isOwn && l.Row != ""
}
