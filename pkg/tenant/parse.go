package tenant

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/marina-freight/marina/internal/pkg/days"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/mergepatch"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/profile"
)

var idPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,62}$`)

const badID = "must be at most 63 small letters, digits, - and _, and begin with a letter or digit"

// ValidID reports whether a tenant may have an id.
func ValidID(id string) bool { return idPattern.MatchString(id) }

func parse(source []byte, rules Rules) (*set, error) {
	document, err := oneDocument(source)
	if err != nil {
		return nil, err
	}
	var found mistakes
	root := node{mistakes: &found}.child(document, "", document.Line)
	key := root.mapping("tenants", "operator", "tenant_template")
	tenants := &set{byID: map[string]*Tenant{}, byHost: map[string]*Tenant{}}
	readEntries := key("tenants").someList
	if key("operator").given() {
		tenants.operator = readOperator(key("operator"), tenants, rules)
		readEntries = key("tenants").list
	}
	if template := key("tenant_template"); template.given() && tenants.operator == nil {
		template.failf("needs the key operator, without which no tenant is added by API")
	} else if template.given() {
		tenants.operator.readTemplate(template)
	}
	for _, entry := range readEntries() {
		tenants.add(entry, rules)
	}
	if len(found) > 0 {
		return nil, found.asError()
	}
	noteClients(tenants.list)
	return tenants, nil
}

func (s *set) add(entry node, rules Rules) {
	key := entry.mapping(append([]string{"id"}, settingKeys...)...)
	id := key("id").someText()
	if id != "" && !ValidID(id) {
		key("id").failf(badID)
	}
	t := readTenant(id, key, rules)
	s.operator.checkApart(t, key("oidc"))
	s.operator.keepApart(t)
	if s.byID[id] != nil && id != "" {
		key("id").failf("another tenant has the id %q", id)
	}
	s.byID[id] = t
	for _, item := range key("hosts").someList() {
		host := readHost(item)
		if other := s.byHost[host]; other != nil && other.ID == OperatorID {
			item.failf("%s is the operator's host", host)
		} else if other != nil && other != t && host != "" {
			item.failf("%s is already a host of the tenant %s", host, other.ID)
		}
		t.Hosts = append(t.Hosts, host)
		s.byHost[host] = t
	}
	if s.operator != nil && len(*entry.mistakes) == 0 {
		t.settings = withoutSecrets(mergepatch.Apply(jsonOf(entry.Node, false), `{"id":null}`))
	}
	s.list = append(s.list, t)
}

func (ms mistakes) asError() error {
	const shown = 5
	lines := lists.Map(ms[:min(len(ms), shown)], mistake.String)
	if len(ms) > shown {
		lines = append(lines, fmt.Sprintf("and %d more", len(ms)-shown))
	}
	return errors.New(strings.Join(lines, "; "))
}

func oneDocument(source []byte) (*yaml.Node, error) {
	var first, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(source))
	switch err := decoder.Decode(&first); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("line 1: the file is empty; it needs a list under tenants")
	case err != nil:
		return nil, located(source, strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Tag != "!!null") {
		return nil, fmt.Errorf("line %d: a second YAML document begins; keep all tenants in one list", max(second.Line, 1))
	}
	return first.Content[0], nil
}

// located gives a line to the syntax errors that the library reports without one.
func located(source []byte, problem string) error {
	for i, line := range bytes.Split(source, []byte("\n")) {
		if strings.Contains(problem, "UTF-8") && !utf8.Valid(line) {
			return fmt.Errorf("line %d: these bytes are not UTF-8; save the file as UTF-8", i+1)
		}
	}
	if strings.HasPrefix(problem, "found ") || strings.HasPrefix(problem, "did not ") || strings.HasPrefix(problem, "mapping ") {
		problem = "line 1: " + problem
	}
	return errors.New(problem)
}

// readTenant reads all but the hosts.
func readTenant(id string, key func(string) node, rules Rules) *Tenant {
	t := &Tenant{ID: id, Profile: rules.Profile}
	t.PublicURL, t.BasePath = readPublicURL(key("public_url"))
	if name := key("profile").text(); name != "" {
		var err error
		if t.Profile, err = profile.Named(name); err != nil {
			key("profile").failf("%v", err)
		}
	}
	t.Profile = t.Profile.WithUnits(readUnits(key("units"), rules.Units))
	t.OIDC = readProvider(key("oidc"), rules)
	readAccess(t, key("access"), key("roles"))
	t.SameSubsAs = lists.Map(key("same_subs_as").list(), readIssuer)
	for _, item := range key("cors_origins").list() {
		if item.Value == "*" {
			t.CORSOrigins = append(t.CORSOrigins, "*")
		} else {
			t.CORSOrigins = append(t.CORSOrigins, readOrigin(item))
		}
	}
	rate := key("rate").mapping("per_second", "burst", "per_client")
	t.Rate = Rate{PerSecond: rate("per_second").count(), Burst: rate("burst").count(), PerClient: rate("per_client").count()}
	if t.Rate.Burst > 0 && t.Rate.PerSecond == 0 {
		rate("burst").failf("needs per_second")
	}
	t.Rate.Burst = cmp.Or(t.Rate.Burst, t.Rate.PerSecond)
	quotas := key("quotas").mapping("boats", "loads")
	t.Quotas = Quotas{Boats: quotas("boats").count(), Loads: quotas("loads").count()}
	t.HistoryDays = cmp.Or(key("history_days").count(), usualHistoryDays)
	zone, err := days.Zone(key("time_zone").text())
	if err != nil {
		key("time_zone").failf("%v", err)
	}
	t.TimeZone = zone
	return t
}

var (
	weightUnits = []string{"kg", "t", "lb"}
	volumeUnits = []string{"l", "m3", "ft3"}
)

// ParseUnits reads a unit of weight, a unit of volume, or one of each.
func ParseUnits(names []string) (units api.Units, err error) {
	for _, name := range names {
		switch name = strings.ToLower(strings.TrimSpace(name)); {
		case units.Weight == "" && slices.Contains(weightUnits, name):
			units.Weight = name
		case units.Volume == "" && slices.Contains(volumeUnits, name):
			units.Volume = name
		default:
			return units, fmt.Errorf("give one of %s and one of %s, not %q",
				strings.Join(weightUnits, ", "), strings.Join(volumeUnits, ", "), strings.Join(names, ","))
		}
	}
	return units, nil
}

func readUnits(n node, usual api.Units) api.Units {
	if !n.given() {
		return usual
	}
	key := n.mapping("weight", "volume")
	oneOf := func(n node, choices []string) string {
		unit := strings.ToLower(n.text())
		if unit != "" && !slices.Contains(choices, unit) {
			n.failf("must be one of %s", strings.Join(choices, ", "))
		}
		return unit
	}
	return api.Units{Weight: oneOf(key("weight"), weightUnits), Volume: oneOf(key("volume"), volumeUnits)}
}
