package profile

import (
	"net/url"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/body"
)

// need is a parameter or an attribute, with the format that its declaration names.
type need struct {
	name   string
	format int
}

func (res Resource[In, Out]) formatsNeeded(act routes.Action) (needs []need) {
	for _, a := range res.form.attributes {
		if a.format > 0 && a.readBy(act) {
			needs = append(needs, need{a.key, a.format})
		}
	}
	return needs
}

// noteFormats follows the route's other set-up.
func (r *Route) noteFormats() {
	for _, p := range r.spec.Parameters {
		if p.Format > 0 && r.Takes(p.Name) {
			r.inQuery = append(r.inQuery, need{p.Name, p.Format})
		}
	}
	if r.TakesBody() {
		r.inBody = r.resource.formatsNeeded(r.spec.Action)
	}
}

// FormatNeeded returns the format that the store must have for a request. An empty value needs none.
func (r *Route) FormatNeeded(asked *url.URL, members []body.Member) int {
	format := r.spec.Format
	var query url.Values
	if len(r.inQuery) > 0 && asked.RawQuery != "" {
		query = asked.Query()
	}
	for _, n := range r.inQuery {
		if n.format > format && gives(query, n.name) {
			format = n.format
		}
	}
	for _, n := range r.inBody {
		isGiven := func(m body.Member) bool { return strings.EqualFold(m.Name, n.name) && !isEmpty(m) }
		if slices.ContainsFunc(members, isGiven) {
			format = max(format, n.format)
		}
	}
	return format
}

// gives reports whether a query has a value for a parameter, or for one of its group.
func gives(query url.Values, parameter string) bool {
	for name, values := range query {
		group, _, _ := routes.SplitGroup(name)
		if (name == parameter || group == parameter) && strings.TrimSpace(strings.Join(values, "")) != "" {
			return true
		}
	}
	return false
}

func isEmpty(m body.Member) bool {
	compact := m.Value.Clone()
	_ = compact.Compact() // the body has been parsed
	return blank(compact) || string(compact) == "{}"
}
