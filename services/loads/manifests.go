package loads

import (
	"context"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/manifest"
)

// rowsAtOnce is how many rows share a read or a write.
const rowsAtOnce = 500

func (s *server) importManifest(ctx context.Context, r serve.Manifest) error {
	return web.Upload(ctx, r.Request, api.MaxManifestBytes, func(ctx context.Context, upload *web.UploadedFile) error {
		options, err := manifest.ParseOptions(upload.Parameters, r.Profile.Units())
		if err != nil {
			return err
		}
		m, err := s.readManifest(upload.Take(), options)
		if err != nil {
			return err
		}
		m.Report.DryRun = options.DryRun
		isTooDoubtful := len(m.Report.Doubts) > 0 && options.Strict
		m.Report.Rejected = m.Unsettled || (m.Report.Refused > 0 && !options.SkipBad) || isTooDoubtful
		if !m.Unsettled {
			err = s.storeManifest(ctx, m, r.Tenant.Quotas.Loads)
		}
		if err != nil {
			return err
		}
		if !m.Report.Rejected && m.Report.Created > 0 && !options.DryRun {
			for _, doubt := range m.Report.Doubts {
				telemetry.ManifestDoubt(ctx, doubt.About)
			}
		}
		r.ShowReport(m.Report)
		return nil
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

// insertRows prepares one batch while another is written. The loads are listed in the order of the rows.
func (s *server) insertRows(ctx context.Context, m *manifest.Manifest, keys []string) (int, error) {
	var created atomic.Int64
	writes, failed := errgroup.WithContext(ctx)
	writes.SetLimit(2)
	write := func(batch []store.Keyed[*load]) {
		writes.Go(func() error {
			for _, row := range batch {
				s.outbox.AddCreated(ctx, row.Doc, api.LoadCreated, values(row.Doc.Cargo))
			}
			n, err := s.loads.InsertKeyed(ctx, batch, isSameRow)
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
