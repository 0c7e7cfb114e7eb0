package portal

import (
	"slices"

	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/web"
)

// boardSetup is what the board's scripts are told with the page. Its other half is web/assets/board/setup.js.
type boardSetup struct {
	Units struct {
		Weight string `json:"weight"`
		Volume string `json:"volume"`
	} `json:"units"`
	TimeZone       string          `json:"timeZone"`
	UpgradePending bool            `json:"upgradePending"`
	Fields         []boardField    `json:"fields"`
	EventTypes     []api.EventType `json:"eventTypes"`
}

type boardField struct {
	Name    string `json:"name"`
	Label   string `json:"label"`
	Heading string `json:"heading"`
	Kind    string `json:"kind"`
	// Place is that of its column in the table.
	Place int `json:"place"`
}

var kindNames = map[loadfield.Kind]string{
	loadfield.Text: "text", loadfield.Date: "date", loadfield.Amount: "amount", loadfield.Count: "count",
}

func setupFor(r *web.Request) boardSetup {
	setup := boardSetup{TimeZone: r.Tenant.TimeZone.String(), UpgradePending: r.UpgradePending()}
	units := r.Profile.Units()
	setup.Units.Weight, setup.Units.Volume = units.Weight, units.Volume
	isOn := func(format int) bool { return !setup.UpgradePending || format < formats.Latest }
	setup.EventTypes = lists.Where(api.EventTypes(), func(t api.EventType) bool { return isOn(t.Format()) })
	for _, f := range loadfield.InForm {
		if isOn(f.Format) {
			setup.Fields = append(setup.Fields, boardField{
				Name: f.Name, Label: f.Label, Heading: f.Heading, Kind: kindNames[f.Kind],
				Place: slices.Index(loadfield.InTable, f),
			})
		}
	}
	return setup
}
