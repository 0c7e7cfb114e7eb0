package profile

import (
	"net/url"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

// This file is the vocabulary for spreadsheets: manifests that come in, and lists that go out.

type report = api.ManifestReport

const rowsRefused = "Nothing was stored, because of the problems"

var (
	fileTypes = map[string]string{
		"csv": "text/csv; charset=utf-8", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	}
	fileSchema      = schema{Type: types{"string"}, Format: "binary"}
	formatParameter = parameter{
		Name: "format", Description: "`csv` or `xlsx` gives the whole list as a file.", Schema: oneOf("json", "csv", "xlsx"),
	}

	manifestErrors = answers{
		fault.UnsupportedMedia: say(415, "A manifest must be a CSV, TSV or XLSX file"),
		fault.BodyTooLarge:     say(413, "The manifest is too large"),
	}

	reportView = view[report]{
		showText("Error", func(report) string { return rowsRefused }).unless(isAccepted),
		showOneOf("code", []string{string(fault.ManifestRefused)}, func(report) string { return string(fault.ManifestRefused) }).
			unless(isAccepted),
		showNumber("rows", func(r report) int64 { return int64(r.Rows) }),
		showNumber("created", func(r report) int64 { return int64(r.Created) }),
		showNumber("existing", func(r report) int64 { return int64(r.Existing) }),
		showNumber("refused", func(r report) int64 { return int64(r.Refused) }),
		sparse(showBool, "dry_run", func(r report) bool { return r.DryRun }),
		sparse(showText, "sheet", func(r report) string { return r.Sheet }),
		{key: "columns", schema: columnsSchema(), write: writeColumns},
		showEach("ignored", func(r report) []string { return r.Ignored }, plainString),
		showEach("problems", func(r report) []api.ManifestProblem { return r.Problems }, showObject("",
			showNumber("row", func(p api.ManifestProblem) int64 { return int64(p.Row) }),
			sparse(showText, "column", func(p api.ManifestProblem) string { return p.Column }),
			showText("message", func(p api.ManifestProblem) string { return p.Message }))),
		showEach("notes", func(r report) []string { return r.Notes }, plainString).
			unless(func(r report) bool { return len(r.Notes) == 0 }),
	}
	plainString = showText("", func(s string) string { return s })
)

func isAccepted(r report) bool { return !r.Rejected }

func columnsSchema() schema {
	s := schema{Type: types{"object"}, Additional: noOthers, Description: "The header that each attribute is read from."}
	for _, name := range api.ManifestFields() {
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

func manifestParameters() []parameter {
	params := []parameter{
		{Name: "dry_run", Description: "Report, and store nothing.", Schema: boolean.schema},
		{Name: "skip_bad", Description: "Store the rows that have no problem.", Schema: boolean.schema},
		{Name: "sheet", Description: "A workbook's sheet; the first that has a header if not given.", Schema: stringSchema},
		{Name: "dates", Description: "Whether 03/04/2026 begins with the day or the month.", Schema: oneOf("dmy", "mdy")},
		{Name: "decimal", Description: "The sign before decimals.", Schema: oneOf("comma", "point")},
		{Name: "charset", Description: "The code page of text, such as `windows-1250`.", Schema: stringSchema},
		{Name: "unit.weight", Description: "The unit of the file's weights, such as `lb`.", Schema: stringSchema},
		{Name: "unit.volume", Description: "The unit of the file's volumes, such as `ft3`.", Schema: stringSchema},
	}
	for _, name := range api.ManifestFields() {
		column := parameter{Name: "column." + name, Description: "Its header. Empty is none.", Schema: stringSchema}
		params = append(params, column)
	}
	return params
}

// describeUpload adds the file that an operation takes, and the report that it refuses one with.
func describeUpload(op *operation) {
	op.Body = &requestBody{Required: true}
	form := schema{Type: types{"object"}}
	form.add("file", fileSchema, true)
	op.Body.Content.at("multipart/form-data").Schema = form
	op.Body.Content.at("application/octet-stream").Schema = fileSchema
	refused := op.Responses.at("422")
	refused.Description = rowsRefused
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
