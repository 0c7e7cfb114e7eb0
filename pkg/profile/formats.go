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
	for _, n := range r.inQuery {
		if strings.TrimSpace(asked.Query().Get(n.name)) != "" {
			format = max(format, n.format)
		}
	}
	for _, n := range r.inBody {
		gives := func(m body.Member) bool { return strings.EqualFold(m.Name, n.name) && !isEmpty(m) }
		if slices.ContainsFunc(members, gives) {
			format = max(format, n.format)
		}
	}
	return format
}

func isEmpty(m body.Member) bool {
	compact := m.Value.Clone()
	_ = compact.Compact() // the body has been parsed
	return blank(compact) || string(compact) == "{}"
}
