package manifest

import (
	"context"
	"io"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/table"
)

// List answers with a page of loads, or with all of them as the file that ?format= asks for.
func List(ctx context.Context, r *web.Request, fetch web.Fetch[api.Load]) error {
	format := r.Route.FileFormat(r.HTTP.URL)
	if format == "" {
		return web.ListContext(ctx, r, r.Profile.Loads, fetch)
	}
	return web.Download(ctx, r, "loads."+format, fetch, func(to io.Writer, loads iter.Seq2[api.Load, error]) error {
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

func headerOf(units api.Units) (header []table.Cell) {
	labelled := func(name, unit string) string { return strings.TrimSuffix(name+" ("+unit+")", " ()") }
	for _, name := range []string{
		"id", "reference", "item", labelled("weight", units.Weight), labelled("volume", units.Volume), "origin", "destination",
		"creation_date", "delivery_date", "status", "carrier", "carrier_name", "created_at",
	} {
		header = append(header, table.Cell{Text: name})
	}
	return header
}

// isExport reports whether columns begin as those of an export do.
func isExport(columns []*column) bool {
	header := headerOf(api.Units{})
	return len(columns) >= len(header) && slices.EqualFunc(header, columns[:len(header)], func(want table.Cell, c *column) bool {
		name, _, _ := strings.Cut(c.header, " (")
		return name == want.Text
	})
}

func cellsOf(l api.Load) []table.Cell {
	return []table.Cell{
		idCell(l.ID), {Text: l.Reference}, {Text: l.Item}, amountCell(l.Size().Weight), amountCell(l.Size().Volume),
		{Text: l.Origin}, {Text: l.Destination}, dateCell(l.CreationDate), dateCell(l.DeliveryDate),
		{Text: string(l.Status)}, idCell(l.Carrier), {Text: l.CarrierName}, {Text: l.Created.Format(time.RFC3339)},
	}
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

func amountCell(a api.Amount) table.Cell {
	return table.Cell{Text: string(a.JSON()), Kind: table.Number}
}

func dateCell(date string) table.Cell { return table.Cell{Text: isoDate(date), Kind: table.Date} }
