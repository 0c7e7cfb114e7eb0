package tenant

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
)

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
