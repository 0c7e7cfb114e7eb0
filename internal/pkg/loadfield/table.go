// Package loadfield is the table of a load's fields. Validation, the OpenAPI document,
// history, search, filters, import, export and the board all read it.
package loadfield

import (
	"strconv"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
)

// These index the fields that some rule treats apart. A plain one needs no constant.
const (
	Item = iota
	Weight
	Volume
	Reference
	Origin
	Destination
	CreationDate
	DeliveryDate
	Customer
	Quantity
)

// All has each field. Add a new one at the end.
var All = [...]Field{
	Item: {
		Name: "item", Alias: "content", Label: "Item", Heading: "Item", Example: "Rope", IfAbsent: Refused, Filter: NoFilter,
		Get:   func(c api.Cargo) string { return c.Item },
		Set:   func(c *api.Cargo, text string) { c.Item = text },
		input: func(in *api.LoadInput) **string { return &in.Item },
	},
	Weight: {
		Name: "weight", Label: "Weight", Heading: "Weight", Example: "120", Kind: Amount, IfAbsent: Cleared,
		Amount: func(s api.Size) api.Amount { return s.Weight },
		Unit:   func(u api.Units) string { return u.Weight },
	},
	Volume: {
		Name: "volume", Label: "Volume", Heading: "Volume", Example: "3", Kind: Amount, IfAbsent: Cleared,
		Amount: func(s api.Size) api.Amount { return s.Volume },
		Unit:   func(u api.Units) string { return u.Volume },
	},
	Reference: {
		Name: "reference", Label: "Reference", Heading: "Reference", Example: "PO-1042",
		Get:   func(c api.Cargo) string { return c.Reference },
		Set:   func(c *api.Cargo, text string) { c.Reference = text },
		input: func(in *api.LoadInput) **string { return &in.Reference },
	},
	Origin: {
		Name: "origin", Label: "Origin", Heading: "From", Example: "Oslo", IfAbsent: Cleared, Filter: Counted,
		Get:   func(c api.Cargo) string { return c.Origin },
		Set:   func(c *api.Cargo, text string) { c.Origin = text },
		input: func(in *api.LoadInput) **string { return &in.Origin },
	},
	Destination: {
		Name: "destination", Label: "Destination", Heading: "To", Example: "Bergen", Filter: Counted,
		Get:   func(c api.Cargo) string { return c.Destination },
		Set:   func(c *api.Cargo, text string) { c.Destination = text },
		input: func(in *api.LoadInput) **string { return &in.Destination },
	},
	CreationDate: {
		Name: "creation_date", Label: "Booking date", Example: "10/18/2021", Kind: Date, IfAbsent: Cleared,
		Get:   func(c api.Cargo) string { return c.CreationDate },
		Set:   func(c *api.Cargo, text string) { c.CreationDate = text },
		input: func(in *api.LoadInput) **string { return &in.CreationDate },
	},
	DeliveryDate: {
		Name: "delivery_date", Label: "Due date", Heading: "Due", Example: "11/2/2021", Kind: Date, IfAbsent: Cleared,
		Get:   func(c api.Cargo) string { return c.DeliveryDate },
		Set:   func(c *api.Cargo, text string) { c.DeliveryDate = text },
		input: func(in *api.LoadInput) **string { return &in.DeliveryDate },
	},
	Customer: {
		Name: "customer", Label: "Customer", Heading: "Customer", Example: "Fjord Timber", Filter: Counted, Format: 3,
		Get: func(c api.Cargo) string { return c.Customer },
		Set: func(c *api.Cargo, text string) { c.Customer = text },
	},
	Quantity: {
		Name: "quantity", Label: "Quantity", Example: "12", Kind: Count, Format: 3,
		Get: func(c api.Cargo) string { return strings.TrimPrefix(strconv.FormatInt(c.Quantity, 10), "0") },
		Set: func(c *api.Cargo, digits string) { c.Quantity, _ = strconv.ParseInt(digits, 10, 64) }, // None is zero.
	},
}

// These are the fields in the orders that clients know.
var (
	InAPI    = inOrder(Item, Volume, Weight, CreationDate, Origin, DeliveryDate)
	InExport = inOrder(Reference, Item)
	InForm   = inOrder(Item, Reference)
	InTable  = inOrder(Item, Reference, Customer, Origin, Destination)
	// Texts are searched by q, and Filters also as a whole.
	Texts   = lists.Where(inOrder(), func(f *Field) bool { return f.Kind == Text })
	Filters = lists.Where(Texts, func(f *Field) bool { return f.Filter != NoFilter })
)

// InManifest names what a manifest's columns can give: the fields, and what amounts are worked out from.
var InManifest = append(Names(inOrder()),
	"weight_unit", "volume_unit", "tare", "length", "width", "height", "dimensions", "length_unit", "multiplier")

// OtherSorts names what a list is sorted by besides the fields and the details.
var OtherSorts = []string{"created", "id", "status", "carrier", "eta", "delivered_at", "received_by", "delivery_note", "damaged"}
