package loads

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/manifest"
)

// A row is known by its reference and how many earlier rows have that, or with no reference by its place in its file.
// That key decides the load's ID, so replicas that store one row at once, or again after a crash, meet at one record.

// rowsAtOnce is how many rows share a read or a write.
const rowsAtOnce = 500

func rowTag(key string) string { return store.Term("=row:" + key) }

func (s *server) importManifest(ctx context.Context, r *web.Request) error {
	return web.Upload(ctx, r, api.MaxManifestBytes, func(ctx context.Context, upload *web.UploadedFile) error {
		options, err := manifest.ParseOptions(upload.Parameters, r.Profile.Units())
		if err != nil {
			return err
		}
		m, err := s.readManifest(upload.Take(), options)
		if err != nil {
			return err
		}
		m.Report.DryRun = options.DryRun
		m.Report.Rejected = m.Unsettled || (m.Report.Refused > 0 && !options.SkipBad)
		if !m.Unsettled {
			err = s.storeManifest(ctx, m, r.Tenant.Quotas.Loads)
		}
		if err == nil {
			r.ShowReport(m.Report)
		}
		return err
	})
}

// readManifest reads one file at a time, since that takes the most memory.
func (s *server) readManifest(file []byte, options manifest.Options) (*manifest.Manifest, error) {
	s.reading.Lock()
	defer s.reading.Unlock()
	return manifest.Read(file, options)
}

// storeManifest stores the rows that the tenant lacks, unless the report is rejected or a dry run, and counts them there.
func (s *server) storeManifest(ctx context.Context, m *manifest.Manifest, quota int) error {
	// The count comes first, so that a row which someone else stores meanwhile is not counted twice.
	before, err := s.loads.Count(ctx, store.All)
	if err != nil {
		return err
	}
	keys, err := s.findMissing(ctx, m)
	if err != nil {
		return err
	}
	report, missing := &m.Report, 0
	for _, key := range keys {
		if key != "" {
			missing++
		}
	}
	report.Existing = report.Rows - report.Refused - missing
	switch {
	case report.Rejected:
		return nil
	case quota > 0 && missing > 0 && before+missing > quota:
		return fault.QuotaExceeded.Withf("the quota of loads is %d; the tenant has %d, and the file would add %d",
			quota, before, missing)
	case report.DryRun:
		report.Created = missing
		return nil
	}
	report.Created, err = s.insertRows(ctx, m, keys)
	report.Existing += missing - report.Created
	return err
}

// group is the rows that one tag finds: all with one reference, or one with none.
type group struct {
	tag  string
	rows []int
}

// findMissing returns the key of each row that is to be stored, and "" for the others.
func (s *server) findMissing(ctx context.Context, m *manifest.Manifest) ([]string, error) {
	if err := s.loads.AwaitMigration(ctx); err != nil {
		return nil, err
	}
	keys := make([]string, m.Report.Rows)
	var groups []group
	var refused []int
	var unreferenced int
	indexOf := map[string]int{}
	for i, line := range m.Lines() {
		if line.Refused {
			refused = append(refused, i) // It keeps its turn among its reference's rows, for when it has been mended.
		}
		tag := referenceTag(line.Reference)
		if !manifest.Identifies(line.Reference) {
			if !line.Refused {
				unreferenced++
			}
			keys[i] = digest(line.Place)
			groups = append(groups, group{rowTag(keys[i]), []int{i}})
			continue
		}
		if _, known := indexOf[tag]; !known {
			indexOf[tag] = len(groups)
			groups = append(groups, group{tag: tag})
		}
		g := &groups[indexOf[tag]]
		g.rows = append(g.rows, i)
		keys[i] = digest(fmt.Sprint(len(g.rows), tag))
	}
	if len(refused) > 0 && unreferenced > 0 {
		m.Report.Notef("rows with no reference count as new in a changed file: after skipping bad rows, send only those")
	}
	// Groups of one size are looked up together, so that none is read further than it needs.
	slices.SortStableFunc(groups, func(a, b group) int { return len(a.rows) - len(b.rows) })
	for some := range slices.Chunk(groups, rowsAtOnce) {
		if err := s.dropExisting(ctx, some, keys); err != nil {
			return nil, err
		}
	}
	for _, i := range refused {
		keys[i] = ""
	}
	return keys, nil
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:12])
}

// dropExisting clears the keys of the rows that the tenant has.
func (s *server) dropExisting(ctx context.Context, groups []group, keys []string) error {
	tags := make([]string, len(groups))
	for i, g := range groups {
		tags[i] = g.tag
	}
	found, err := s.loads.Groups(ctx, tags, len(groups[len(groups)-1].rows))
	if err != nil {
		return err
	}
	for _, g := range groups {
		left := len(found[g.tag])
		// If only some are there, those that came from a manifest say which rows they are.
		var own map[string]bool
		if left > 0 && left < len(g.rows) {
			own, err = s.rowKeys(ctx, found[g.tag])
		}
		if err != nil {
			return err
		}
		for _, i := range g.rows {
			if own[keys[i]] {
				keys[i] = ""
				left--
			}
		}
		// Any others stand for the first of the rest.
		for _, i := range g.rows {
			if keys[i] != "" && left > 0 {
				keys[i] = ""
				left--
			}
		}
	}
	return nil
}

func (s *server) rowKeys(ctx context.Context, ids []store.ID) (map[string]bool, error) {
	keys := map[string]bool{}
	for some := range slices.Chunk(ids, rowsAtOnce) {
		loads, err := s.loads.GetMany(ctx, some)
		if err != nil {
			return nil, err
		}
		for _, l := range loads {
			keys[l.Row] = true
		}
	}
	return keys, nil
}

// insertRows prepares one batch while another is written. The loads are listed in the order of the rows.
func (s *server) insertRows(ctx context.Context, m *manifest.Manifest, keys []string) (int, error) {
	var created atomic.Int64
	writes, failed := errgroup.WithContext(ctx)
	writes.SetLimit(2)
	write := func(batch []store.Keyed[*load]) {
		writes.Go(func() error {
			for _, row := range batch {
				s.outbox.AddCreated(ctx, row.Doc, api.LoadCreated, valuesOf(row.Doc.Cargo))
			}
			n, err := s.loads.InsertKeyed(ctx, batch, sameRow)
			created.Add(int64(n))
			return err
		})
	}
	var batch []store.Keyed[*load]
	var at time.Time
	for i, line := range m.Lines() {
		if failed.Err() != nil {
			break
		}
		if keys[i] == "" {
			continue
		}
		at = time.UnixMicro(max(at.UnixMicro()+1, time.Now().UnixMicro()))
		batch = append(batch, store.Keyed[*load]{Key: keys[i], Doc: &load{Cargo: line.Cargo, Row: keys[i]}, Created: at})
		if len(batch) == rowsAtOnce {
			write(batch)
			batch = nil
		}
	}
	write(batch)
	err := writes.Wait()
	return int(created.Load()), err
}

// sameRow is false for a load that has been given another reference since, as the tenant then lacks the row's.
func sameRow(stored, row *load) bool {
	sameReference := referenceTag(stored.Reference) == referenceTag(row.Reference)
	return stored.Row == row.Row && (sameReference || !manifest.Identifies(row.Reference))
}
