package profile

import (
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// This file is the vocabulary for spreadsheets: manifests that come in, and lists that go out.

type report = api.ManifestReport

const (
	rowsRefused = "Nothing was stored, because of the problems"
	doubtsOpen  = "Nothing was stored, because of the doubts"
)

var (
	fileTypes = map[string]string{
		"csv": "text/csv; charset=utf-8", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	}
	fileSchema = schema{Type: types{"string"}, Format: "binary"}

	manifestErrors = answers{
		fault.UnsupportedMedia: say(415, "A manifest must be a CSV, TSV or XLSX file"),
		fault.BodyTooLarge:     say(413, "The manifest is too large"),
	}

	reportView = view[report]{
		showText("Error", whyRejected).unless(isAccepted),
		showOneOf("code", []string{string(fault.ManifestRefused)}, func(report) string { return string(fault.ManifestRefused) }).
			unless(isAccepted),
		sparse(showID, "id", func(r report) store.ID { return r.ID }),
		showNumber("rows", func(r report) int64 { return int64(r.Rows) }),
		showNumber("created", func(r report) int64 { return int64(r.Created) }),
		showNumber("existing", func(r report) int64 { return int64(r.Existing) }),
		showNumber("refused", func(r report) int64 { return int64(r.Refused) }),
		showNumber("updated", func(r report) int64 { return int64(r.Updated) }),
		sparse(showBool, "dry_run", func(r report) bool { return r.DryRun }),
		sparse(showText, "sheet", func(r report) string { return r.Sheet }),
		{key: "columns", schema: columnsSchema(), write: writeColumns},
		showEach("ignored", func(r report) []string { return r.Ignored }, plainString),
		showEach("details", func(r report) []string { return r.Details }, plainString).
			unless(func(r report) bool { return len(r.Details) == 0 }),
		showEach("problems", func(r report) []api.ManifestProblem { return r.Problems }, showObject("",
			sparse(showText, "sheet", func(p api.ManifestProblem) string { return p.Sheet }),
			showNumber("row", func(p api.ManifestProblem) int64 { return int64(p.Row) }),
			sparse(showText, "column", func(p api.ManifestProblem) string { return p.Column }),
			showText("message", func(p api.ManifestProblem) string { return p.Message }))),
		showEach("notes", func(r report) []string { return r.Notes }, plainString).
			unless(func(r report) bool { return len(r.Notes) == 0 }),
		showObject("totals",
			showAmount("weight", func(r report) api.Amount { return r.Total.Weight }),
			sparse(showAmount, "stated_weight", func(r report) api.Amount { return r.StatedWeight }),
			showAmount("volume", func(r report) api.Amount { return r.Total.Volume })),
		showEach("doubts", func(r report) []api.ManifestDoubt { return r.Doubts }, doubtView),
		showEach("sample", func(r report) []api.ManifestRow { return r.Sample }, rowView()),
		showEach("differences", func(r report) []api.ManifestDifference { return r.Differences }, differenceView),
		showEach("added", func(r report) []api.ManifestRow { return r.Added }, rowView()).
			unless(func(r report) bool { return len(r.Added) == 0 }),
		showIDs("lacking", func(r report) []store.ID { return r.Lacking }).
			unless(func(r report) bool { return len(r.Lacking) == 0 }),
	}
	doubtView = showObject("",
		showText("about", func(d api.ManifestDoubt) string { return d.About }),
		sparse(showText, "column", func(d api.ManifestDoubt) string { return d.Column }),
		showText("message", func(d api.ManifestDoubt) string { return d.Message }),
		showEach("answers", func(d api.ManifestDoubt) []api.ManifestAnswer { return d.Answers }, showObject("",
			showText("query", func(a api.ManifestAnswer) string { return a.Query }),
			showAmount("weight", func(a api.ManifestAnswer) api.Amount { return a.Weight }),
			sparse(showAmount, "volume", func(a api.ManifestAnswer) api.Amount { return a.Volume }))))
	differenceView = showObject("",
		sparse(showText, "sheet", func(d api.ManifestDifference) string { return d.Sheet }),
		showNumber("row", func(d api.ManifestDifference) int64 { return int64(d.Row) }),
		showID("load", func(d api.ManifestDifference) store.ID { return d.Load }),
		showText("field", func(d api.ManifestDifference) string { return d.Field }),
		showValue("stored", func(d api.ManifestDifference) api.ManifestValue { return d.Stored }),
		showValue("read", func(d api.ManifestDifference) api.ManifestValue { return d.Read }))
	plainString = showText("", func(s string) string { return s })
)

func rowView() member[api.ManifestRow] {
	members := view[api.ManifestRow]{
		sparse(showText, "sheet", func(r api.ManifestRow) string { return r.Sheet }),
		showNumber("row", func(r api.ManifestRow) int64 { return int64(r.Row) }),
	}
	for _, f := range loadfield.All {
		members = append(members, cargoMember(&f, func(r api.ManifestRow) api.Cargo { return r.Cargo }))
	}
	members = append(members, sparse(showDetails, "details", func(r api.ManifestRow) api.Details { return r.Details }))
	return showObject("", members...)
}

func removalView[T any](of func(T) api.Removal) view[T] {
	return view[T]{
		showNumber("removed", func(v T) int64 { return int64(of(v).Removed) }),
		showIDs("kept", func(v T) []store.ID { return of(v).Kept }),
	}
}

var importView = view[api.Import]{
	showID("id", func(i api.Import) store.ID { return i.ID }),
	sparse(showText, "file", func(i api.Import) string { return i.File }),
	showTime("created_at", func(i api.Import) time.Time { return i.Created }),
	sparse(showText, "actor", func(i api.Import) string { return i.Actor }),
	showText("parameters", func(i api.Import) string { return i.Parameters }),
	showNumber("rows", func(i api.Import) int64 { return int64(i.Counts.Rows) }),
	showNumber("created", func(i api.Import) int64 { return int64(i.Counts.Created) }),
	showNumber("existing", func(i api.Import) int64 { return int64(i.Counts.Existing) }),
	showNumber("refused", func(i api.Import) int64 { return int64(i.Counts.Refused) }),
	showNumber("updated", func(i api.Import) int64 { return int64(i.Counts.Updated) }),
	showNumber("removed", func(i api.Import) int64 { return int64(i.Counts.Removed) }),
	sparse(showID, "replaces", func(i api.Import) store.ID { return i.Replaces }),
	sparse(showID, "replaced_by", func(i api.Import) store.ID { return i.ReplacedBy }),
	showSelf("/manifests/", func(i api.Import) store.ID { return i.ID }),
}

func unifiedManifests(units api.Units) Resource[struct{}, report] {
	removal := removalView(func(r report) api.Removal { return r.Removal })
	return Resource[struct{}, report]{view: slices.Concat(reportView, removal, showUnits[report](units))}
}

func isAccepted(r report) bool { return !r.Rejected }

func whyRejected(r report) string {
	if len(r.Problems) == 0 {
		return doubtsOpen
	}
	return rowsRefused
}

func showValue[T any](key string, of func(T) api.ManifestValue) member[T] {
	write := func(w *writer, v T) {
		switch value := of(v); {
		case value.Text != "":
			w.text(value.Text)
		case value.Amount != 0:
			w.raw(value.Amount.String())
		default:
			w.raw("null")
		}
	}
	return member[T]{key: key, schema: schema{Type: types{"string", "number", "null"}}, write: write}
}

func columnsSchema() schema {
	s := schema{Type: types{"object"}, Additional: noOthers, Description: "The header that each attribute is read from."}
	for _, name := range loadfield.InManifest {
		s.add(name, stringSchema, false)
	}
	return s
}

func writeColumns(w *writer, r report) {
	w.raw("{")
	for _, column := range r.Columns {
		w.key(column.Field)
		w.text(column.Header)
	}
	w.raw("}")
}

// describeUpload adds the file that an operation takes, and the report that it refuses one with.
func describeUpload(op *operation) {
	op.Body = &requestBody{Required: true}
	form := schema{Type: types{"object"}}
	form.add("file", fileSchema, true)
	op.Body.Content.at("multipart/form-data").Schema = form
	op.Body.Content.at("application/octet-stream").Schema = fileSchema
	refused := op.Responses.at("422")
	refused.Description = rowsRefused + ", or with `strict` the doubts"
	refused.Content.at(jsonType).Schema = ref("ManifestReport")
}

// FileFormat returns "csv" or "xlsx" if the route's list is asked for as such a file, and otherwise "".
func (r *Route) FileFormat(asked *url.URL) string {
	if asked.RawQuery == "" || !r.Takes("format") {
		return ""
	}
	format := strings.ToLower(strings.TrimSpace(asked.Query().Get("format")))
	if fileTypes[format] == "" {
		return ""
	}
	return format
}

// FileType returns the media type of a format.
func FileType(format string) string { return fileTypes[format] }

// Units returns the units of the tenant that has this profile.
func (p *Profile) Units() api.Units { return p.units }
