package manifest

import (
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/table"
)

// List answers with a page of loads, or with all of them as the file that ?format= asks for.
// The file's header needs the names of their details first. For that, detailed may leave out the loads that have none.
func List[In any](ctx context.Context, r serve.Request[In, api.Load], fetch, detailed web.Fetch[api.Load]) error {
	format := r.Route.FileFormat(r.HTTP.URL)
	if format == "" {
		return r.List(ctx, fetch)
	}
	inUse := detailed
	read := func(ctx context.Context, q store.Query) (store.Page[api.Load], error) { return inUse(ctx, q) }
	return web.Download(ctx, r.Request, "loads."+format, read, func(to io.Writer, loads iter.Seq2[api.Load, error]) error {
		e := export{zone: r.Tenant.TimeZone, detailColumns: map[string]int{}}
		if err := e.findDetails(loads); err != nil {
			return err
		}
		inUse = fetch
		if format == "xlsx" {
			return table.WriteXLSX(to, "Loads", e.header(r.Profile.Units()), e.rows(loads))
		}
		return table.WriteCSV(to, e.header(r.Profile.Units()), e.rows(loads))
	})
}

// The columns of release 0.2.0 come first, so that none of them moves.
var (
	firstFields, laterFields = loadfield.InExport[:8], loadfield.InExport[8:]

	stateHeaders    = []string{"status", "carrier", "carrier_name", "created_at"}
	deliveryHeaders = []string{"delivered_at", "delivered_by", "delivered_by_name", "received_by", "delivery_note", "damaged"}

	firstHeaders = slices.Concat([]string{"id"}, loadfield.Names(firstFields), stateHeaders)
	fixedHeaders = slices.Concat(firstHeaders, loadfield.Names(laterFields), deliveryHeaders, []string{"eta"})
)

// export is how loads are written.
type export struct {
	zone *time.Location
	// details has the names of the last columns, and detailColumns the index of each.
	details       []string
	detailColumns map[string]int
}

func (e *export) findDetails(loads iter.Seq2[api.Load, error]) error {
	for l, err := range loads {
		if err != nil {
			return err
		}
		for name := range l.Details.All() {
			if e.detailColumns[name] == 0 {
				e.detailColumns[name] = len(fixedHeaders) + len(e.details)
				e.details = append(e.details, name)
			}
		}
		if most := mostHeaders - len(fixedHeaders); len(e.details) > most {
			return fault.InvalidParameter.At("format", fmt.Sprintf("has room for %d names of details; narrow the list", most))
		}
	}
	return nil
}

func (e *export) header(units api.Units) []table.Cell {
	unitOf := map[string]string{weight.String(): units.Weight, volume.String(): units.Volume}
	fixed := lists.Map(fixedHeaders, func(name string) table.Cell {
		return table.Cell{Text: strings.TrimSuffix(name+" ("+unitOf[name]+")", " ()")}
	})
	details := lists.Map(e.details, func(name string) table.Cell { return table.Cell{Text: loadfield.DetailPrefix + name} })
	return append(fixed, details...)
}

func (e *export) rows(loads iter.Seq2[api.Load, error]) iter.Seq2[[]table.Cell, error] {
	return func(yield func([]table.Cell, error) bool) {
		for l, err := range loads {
			var cells []table.Cell
			if err == nil {
				cells, err = e.cellsOf(l)
			}
			if !yield(cells, err) {
				return
			}
		}
	}
}

func (e *export) cellsOf(l api.Load) ([]table.Cell, error) {
	width := len(fixedHeaders) + len(e.details)
	cells := append(make([]table.Cell, 0, width), idCell(l.ID))
	for _, f := range loadfield.InExport {
		cells = append(cells, cellOf(f, l.Cargo))
	}
	created := table.Cell{Text: l.Created.Format(time.RFC3339)}
	state := []table.Cell{{Text: string(l.Status)}, idCell(l.Carrier), {Text: l.CarrierName}, created}
	cells = slices.Insert(cells, 1+len(firstFields), state...)
	cells = append(cells, e.deliveryCells(l.Delivery)...)
	cells = append(cells, e.timeCell(l.ETA))[:width]
	for name, text := range l.Details.All() {
		if e.detailColumns[name] == 0 {
			return nil, fmt.Errorf("the load %d has gained a detail since the export's header was written", l.ID)
		}
		cells[e.detailColumns[name]].Text = text
	}
	return cells, nil
}

func (e *export) deliveryCells(d api.Delivery) []table.Cell {
	var damaged table.Cell
	if d.Damaged {
		damaged.Text = "yes"
	}
	return []table.Cell{e.timeCell(d.At), idCell(d.Boat), {Text: d.BoatName}, {Text: d.ReceivedBy}, {Text: d.Note}, damaged}
}

func (e *export) timeCell(t time.Time) table.Cell {
	if t.IsZero() {
		return table.Cell{}
	}
	return table.Cell{Text: t.In(e.zone).Format(time.RFC3339)}
}

func cellOf(f *loadfield.Field, c api.Cargo) table.Cell {
	switch {
	case f.IsNumber():
		return table.Cell{Text: f.Value(c), Kind: table.Number}
	case f.Kind == loadfield.Date:
		return table.Cell{Text: f.Day(c), Kind: table.Date}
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

// recogniseExport notes whether the columns begin as those of any release's export do. If so, it sets aside
// those that give no field, whatever their headers and cells resemble.
func (l *layout) recogniseExport() {
	isNamed := func(want string, c *column) bool {
		name, _, _ := strings.Cut(c.header, " (")
		return name == want
	}
	l.isExport = len(l.all) >= len(firstHeaders) && slices.EqualFunc(firstHeaders, l.all[:len(firstHeaders)], isNamed)
	if !l.isExport {
		return
	}
	for _, c := range l.all {
		isFixed := slices.Contains(fixedHeaders, c.header) && loadfield.Named(c.header) == nil
		c.isOwn = isFixed || strings.HasPrefix(c.header, loadfield.DetailPrefix)
	}
}
