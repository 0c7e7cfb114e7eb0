package loads

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/manifest"
)

const (
	// rowsAtOnce is how many rows share a read or a write, unless their details have more than bytesAtOnce.
	rowsAtOnce  = 500
	bytesAtOnce = 512 << 10
	// longestName and longestParameters bound what the record of an import keeps of them.
	longestName       = 200
	longestParameters = 4000
	// longestChain is through how many replacements a load that was kept is still found without a reference.
	longestChain = 20
)

// importRequest is a file that has been read.
type importRequest struct {
	upload
	file    *manifest.Manifest
	options manifest.Options
	actor   api.Actor
	quota   int
}

func (s *server) importManifest(ctx context.Context, r serve.Manifest) error {
	return web.Upload(ctx, r.Request, api.MaxManifestBytes, func(ctx context.Context, sent *web.UploadedFile) error {
		request, err := s.readManifest(r, sent)
		if err != nil {
			return err
		}
		report, err := s.storeManifest(ctx, request)
		if err != nil {
			return err
		}
		if !report.Rejected && report.Created+report.Updated > 0 && !report.DryRun {
			for _, doubt := range report.Doubts {
				telemetry.ManifestDoubt(ctx, doubt.About)
			}
		}
		r.ShowReport(report)
		return nil
	})
}

func (s *server) readManifest(r serve.Manifest, sent *web.UploadedFile) (*importRequest, error) {
	options, err := manifest.ParseOptions(sent.Parameters, r.Profile.Units())
	if err != nil {
		return nil, err
	}
	// A form can have parameters too, which the route has not seen.
	pending := s.needCargoFormat()
	if pending != nil && options.NeedsCargoFields() {
		return nil, pending
	}
	options.HasCargoFields, options.Zone = pending == nil, r.Tenant.TimeZone

	// One file is read at a time, since that takes the most memory.
	s.reading.Lock()
	defer s.reading.Unlock()
	file, err := manifest.Read(sent.Take(), options)
	if err != nil {
		return nil, err
	}
	file.Report.DryRun = options.DryRun
	sent.Parameters.Del("_")
	return &importRequest{
		file: file, options: options, actor: r.BoatActor(), quota: r.Tenant.Quotas.Loads,
		upload: upload{
			Digest: digestOf(file.Digest()), File: plainName(sent.Name), Actor: r.Caller.Sub,
			Parameters: fmt.Sprintf("%.*s", longestParameters, sent.Parameters.Encode()),
		},
	}, nil
}

func plainName(name string) string {
	parts := strings.FieldsFunc(strings.ToValidUTF8(name, "\uFFFD"), unicode.IsControl)
	return fmt.Sprintf("%.*s", longestName, strings.Join(parts, " "))
}

func (s *server) storeManifest(ctx context.Context, request *importRequest) (report api.ManifestReport, err error) {
	if request.file.Unsettled {
		report = request.file.Report
		report.Rejected = true
		return report, nil
	}
	attempt := func(ctx context.Context) error {
		run := &importRun{server: s, importRequest: request, report: request.file.Report}
		run.report.Notes, run.report.Problems = slices.Clip(run.report.Notes), slices.Clone(run.report.Problems)
		err := run.attempt(ctx)
		report = run.report
		return err
	}
	if request.options.Replaces == 0 || request.options.DryRun {
		err = saga.Retry(ctx, attempt)
	} else {
		err = saga.Run(ctx, replaceSaga, attempt)
	}
	return report, err
}

// importRun is one attempt to store a file.
type importRun struct {
	*server
	*importRequest
	report api.ManifestReport
	// earlier is the import that the file has already, and replaced the one that it corrects. Either may be nil.
	earlier, replaced *imported
	// keptBefore has the loads that were kept, if the request repeats a replacement.
	keptBefore store.ID
	plan
	*matches
}

// attempt stores nothing if the report is rejected or a dry run.
func (r *importRun) attempt(ctx context.Context) error {
	// The count comes first, so that a row which someone else stores meanwhile is not counted twice.
	before, err := r.loads.Count(ctx, store.All)
	if err != nil {
		return err
	}
	if err := r.findImports(ctx); err != nil {
		return err
	}
	if err := r.match(ctx); err != nil {
		return err
	}
	if err := r.checkUpdates(ctx); err != nil {
		return err
	}
	report, missing := &r.report, r.countMissing()
	report.Existing = report.Rows - report.Refused - missing
	report.Rejected = (report.Refused > 0 && !r.options.SkipBad) || (len(report.Doubts) > 0 && r.options.Strict)
	if report.Rejected {
		return nil
	}
	r.reportPlan(missing)
	switch added := missing - report.Removed; {
	case r.quota > 0 && added > 0 && before+added > r.quota:
		return fault.QuotaExceeded.Withf("the quota of loads is %d; the tenant has %d, and the file would add %d",
			r.quota, before, added)
	case report.DryRun:
		return nil
	case r.replaced != nil:
		return r.storeInPlace(ctx)
	}
	return r.storeBeside(ctx)
}

func (r *importRun) findImports(ctx context.Context) (err error) {
	if !r.options.HasCargoFields {
		return nil
	}
	r.plan = plan{ID: store.NewID(), Batch: store.NewID()}
	last, err := r.importOf(ctx, r.Digest)
	if err != nil {
		return err
	}
	if last != nil {
		r.noteEarlier(last)
	}
	if last != nil && last.ReplacedBy == 0 {
		r.earlier, r.Batch = last, last.Batch
	}
	if r.options.Replaces == 0 {
		return nil
	}
	r.replaced, err = r.imports.Get(ctx, r.options.Replaces)
	if err != nil {
		return err
	}
	if err := r.awaitRest(ctx, r.replaced); err != nil {
		return err
	}
	switch by := r.replaced.ReplacedBy; {
	case by != 0 && r.earlier != nil && by == r.earlier.ID:
		r.keptBefore, r.replaced = r.replaced.leftovers(), r.earlier
	case by != 0:
		const problem = "has been replaced already; name its successor %d, or none if that has been undone"
		return fault.InvalidParameter.At("replaces", fmt.Sprintf(problem, by))
	case r.report.Rows == 0:
		return fault.InvalidParameter.At("replaces", "needs a file that has a row; to remove all loads, undo the import")
	}
	r.Batch, r.Leftovers = r.replaced.Batch, r.replaced.leftovers()
	return nil
}

func (r *importRun) noteEarlier(i *imported) {
	day := time.UnixMicro(i.Created).In(r.options.Zone).Format(time.DateOnly)
	note := fmt.Sprintf("this file was imported before, on %s, as %d", day, i.ID)
	if i.ReplacedBy != 0 {
		note += fmt.Sprintf(", which %d has replaced", i.ReplacedBy)
	}
	r.report.Notes = slices.Insert(r.report.Notes, 0, note)
}

func (r *importRun) reportPlan(missing int) {
	r.report.Created = missing
	for _, m := range r.changes {
		if m.differs {
			r.report.Updated++
		}
	}
	for _, l := range r.lacking {
		if l.isWaiting {
			r.report.Removed++
		} else {
			r.report.Kept = append(r.report.Kept, l.id)
		}
	}
	if r.report.DryRun {
		r.nameChanges()
	}
}

// mostNamed is how many new rows, and how many loads that would be removed, a dry run names.
const mostNamed = 100

func (r *importRun) nameChanges() {
	report := &r.report
	for row, key := range r.keys {
		if key != "" && report.Existing > 0 && len(report.Added) < mostNamed {
			report.Added = append(report.Added, r.file.Line(row).ManifestRow)
		}
	}
	for _, l := range r.lacking {
		if l.isWaiting && len(report.Lacking) < mostNamed {
			report.Lacking = append(report.Lacking, l.id)
		}
	}
}

// record returns what is to be kept of the import, with what the file has done before.
func (r *importRun) record() upload {
	u, report := r.upload, r.report
	created := report.Created + r.own
	u.Counts = api.ImportCounts{
		Rows: report.Rows, Created: created, Existing: report.Rows - report.Refused - created,
		Refused: report.Refused, Updated: report.Updated, Removed: report.Removed,
	}
	if r.earlier != nil {
		u.File, u.Actor, u.Replaces = cmp.Or(r.earlier.File, u.File), r.earlier.Actor, r.earlier.Replaces
		u.EarlierLeftovers = r.earlier.EarlierLeftovers
		u.Counts.Updated += r.earlier.Counts.Updated
		u.Counts.Removed += r.earlier.Counts.Removed
	}
	if r.replaced != nil && (r.earlier == nil || r.replaced.ID != r.earlier.ID) {
		u.Replaces = r.replaced.ID
		chain := append([]store.ID{r.replaced.leftovers()}, r.replaced.EarlierLeftovers...)
		u.EarlierLeftovers = chain[:min(len(chain), longestChain)]
	}
	return u
}
