package manifest

import (
	"context"
	"io"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/table"
)

// List answers with a page of loads, or with all of them as the file that ?format= asks for.
func List(ctx context.Context, r serve.Load, fetch web.Fetch[api.Load]) error {
	format := r.Route.FileFormat(r.HTTP.URL)
	if format == "" {
		return r.List(ctx, fetch)
	}
	return web.Download(ctx, r.Request, "loads."+format, fetch, func(to io.Writer, loads iter.Seq2[api.Load, error]) error {
		rows := func(yield func([]table.Cell, error) bool) {
			for l, err := range loads {
				if !yield(cellsOf(l), err) {
					return
				}
			}
		}
		if format == "xlsx" {
			return table.WriteXLSX(to, "Loads", headerOf(r.Profile.Units()), rows)
		}
		return table.WriteCSV(to, headerOf(r.Profile.Units()), rows)
	})
}

// The fields that release 0.2.0 exported come before a load's status. Later ones come last, so that no column moves.
var firstFields, laterFields = loadfield.InExport[:8], loadfield.InExport[8:]

var stateHeaders = []string{"status", "carrier", "carrier_name", "created_at"}

func headerOf(units api.Units) (header []table.Cell) {
	unitOf := map[string]string{weight.String(): units.Weight, volume.String(): units.Volume}
	for _, name := range slices.Concat([]string{"id"}, loadfield.Names(firstFields), stateHeaders, loadfield.Names(laterFields)) {
		header = append(header, table.Cell{Text: strings.TrimSuffix(name+" ("+unitOf[name]+")", " ()")})
	}
	return header
}

// isExport reports whether columns begin as those of any release's export do.
func isExport(columns []*column) bool {
	header := headerOf(api.Units{})
	header = header[:len(header)-len(laterFields)]
	return len(columns) >= len(header) && slices.EqualFunc(header, columns[:len(header)], func(want table.Cell, c *column) bool {
		name, _, _ := strings.Cut(c.header, " (")
		return name == want.Text
	})
}

func cellsOf(l api.Load) []table.Cell {
	cells := append(make([]table.Cell, 0, 1+len(loadfield.All)+len(stateHeaders)), idCell(l.ID))
	for _, f := range loadfield.InExport {
		cells = append(cells, cellOf(f, l.Cargo))
	}
	created := table.Cell{Text: l.Created.Format(time.RFC3339)}
	state := []table.Cell{{Text: string(l.Status)}, idCell(l.Carrier), {Text: l.CarrierName}, created}
	return slices.Insert(cells, 1+len(firstFields), state...)
}

func cellOf(f *loadfield.Field, c api.Cargo) table.Cell {
	switch f.Kind {
	case loadfield.Amount:
		return table.Cell{Text: f.Value(c), Kind: table.Number}
	case loadfield.Date:
		return table.Cell{Text: isoDate(f.Value(c)), Kind: table.Date}
	}
	return table.Cell{Text: f.Value(c)}
}

// idCell is text for an id of the first release that has more digits than a spreadsheet's number.
func idCell(id store.ID) table.Cell {
	switch {
	case id == 0:
		return table.Cell{}
	case id >= 1e15:
		return table.Cell{Text: id.String()}
	}
	return table.Cell{Text: id.String(), Kind: table.Number}
}
