package routes

import (
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
)

var (
	sort   = parameter("sort", "`-created` puts the newest first.", "created", "-created")
	format = parameter("format", "`csv` or `xlsx` gives the whole list as a file.", "json", "csv", "xlsx")

	include = Parameter{
		Name: "include", Description: "Also show these, in place of any extra attribute of the same name.",
		Choices: []string{"capacity", "voyage"}, Repeats: true, IsList: true,
	}
	paperChoices = []Parameter{
		parameter("port", "Only the loads for this port, as a delivery note."),
		{Name: "detail", Description: "The name of a detail to print with the goods, or `*` for all.", Repeats: true},
	}
	boatFilters = []Parameter{
		{Name: "type", Description: "Only boats of this type.", InEveryAPI: true},
		parameter("q", "Beginnings of words in the name or type."),
		parameter("name", "The whole name, in any case."),
		parameter("owner", "The owner's `sub`, or `me`."),
	}
	eventFilters = []Parameter{
		parameter("after", "An event's id, as in a `next` link, or `now`."),
		parameter("type", "Only events of these types, with commas between them."),
	}
)

func loadFilters() []Parameter {
	filters := []Parameter{
		{Name: "carrier", Description: "A boat's id, or `none`.", IsID: true, InEveryAPI: true},
		parameter("q", "Beginnings of words in the "+strings.Join(loadfield.Names(loadfield.Texts), ", ")+" or details."),
	}
	for _, f := range loadfield.Filters {
		whole := Parameter{Name: f.Name, Description: "The whole " + f.Name + ", in any case.", Format: f.Format}
		whole.Repeats = f.Filter == loadfield.Counted
		filters = append(filters, whole)
	}
	statuses := []string{string(api.Waiting), string(api.Aboard), string(api.Delivered)}
	status := Parameter{Name: "status", Choices: statuses, Repeats: true}
	columns := "`" + strings.Join(append(loadfield.Names(loadfield.InForm), loadfield.OtherSorts...), "`, `") + "`"
	// Generated clients can take parameters by their position.
	return append(slices.Insert(filters, 3, status),
		parameter("sort", "One of "+columns+" or `detail.NAME`. A `-` before it reverses the order."),
		format,
		parameter("include", "Also add up the weight and the volume of all matches.", "sum"),
		Parameter{
			Name: "detail", Description: "A detail's whole text, or `*` for any. Also `detail.NAME=`.",
			IsGroup: true, Format: 3,
		},
		Parameter{Name: "manifest", Description: "The id of the import that has it.", IsID: true, Format: 3},
		Parameter{Name: "due_from", Description: "The first day of its `delivery_date`.", Format: 3},
		Parameter{Name: "due_to", Description: "The last day of its `delivery_date`.", Format: 3},
		Parameter{Name: "delivered_from", Description: "The first day on which it was delivered.", Format: 3},
		Parameter{Name: "delivered_to", Description: "The last day on which it was delivered.", Format: 3},
		parameter("time_zone", "An IANA name, which says when those days begin. The tenant's if not given."),
		Parameter{Name: "delivered_by", Description: "The id of the boat that delivered it.", IsID: true, Format: 3},
		Parameter{Name: "damaged", Description: "Whether it was delivered damaged.", IsSwitch: true, Format: 3})
}

var dryRun = Parameter{Name: "dry_run", Description: "Report, and change nothing.", IsSwitch: true}

func manifestParameters() []Parameter {
	all := []Parameter{
		dryRun,
		{Name: "skip_bad", Description: "Store the rows that have no problem.", IsSwitch: true},
		{Name: "strict", Description: "Refuse a file that raises a doubt.", IsSwitch: true},
		parameter("sheet", "A workbook's sheet, or `*` for all that have the same headers."),
		parameter("dates", "Whether 03/04/2026 begins with the day or the month.", "dmy", "mdy"),
		parameter("decimal", "The sign before decimals.", "comma", "point"),
		parameter("charset", "The code page of text, such as `windows-1250`."),
		parameter("unit.weight", "The unit of the file's weights, such as `lb`."),
		parameter("unit.volume", "The unit of the file's volumes, such as `ft3`."),
		parameter("unit.length", "The unit of the file's dimensions, such as `cm`."),
		parameter("weight_per", "`piece` multiplies a weight by the quantity.", "line", "piece"),
		parameter("volume_per", "`piece` multiplies a volume by the quantity.", "line", "piece"),
		parameter("hidden", "What to do with hidden rows.", "skip", "read"),
		parameter("sums", "What to do with rows that may be totals.", "skip", "read", "labelled"),
		parameter("unweighed", "Whether a row with no weight joins the one above.", "accept", "refuse"),
		parameter("stated_weight", "Accept that the file's own total differs.", "ignore"),
	}
	for _, name := range loadfield.InManifest {
		all = append(all,
			parameter("column."+name, "A header, or a letter: `$C`. Empty is none."),
			parameter("set."+name, "The value of each row that has none."))
	}
	return append(all,
		Parameter{Name: "keep", Description: "A header whose column becomes a detail, or `all`.", Repeats: true, Format: 3},
		Parameter{Name: "update", Description: "Change the loads that differ from their rows.", IsSwitch: true, Format: 3},
		Parameter{Name: "replaces", Description: "The import of which this file is the corrected whole.", IsID: true, Format: 3})
}
