package bench_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/pkg/planner"
	"github.com/marina-freight/marina/test/rig"
)

// solution is the weight that HiGHS has found, and that which it has proved cannot be exceeded.
type solution struct {
	found, bound float64
	took         time.Duration
}

// It stops within 0.01% of its bound, or after 20 seconds.
const runHiGHS = `import highspy, sys
h = highspy.Highs()
h.silent()
h.setOptionValue("threads", 1)
h.setOptionValue("time_limit", 20.0)
h.readModel(sys.argv[1])
h.run()
print(h.getInfo().objective_function_value, h.getInfo().mip_dual_bound, h.getRunTime())`

// solveWithHiGHS finds the most weight of one date that can go beside all loads that are due earlier.
func solveWithHiGHS(b *testing.B, boats []planner.Room, loads []planner.Load, due int64) (s solution) {
	var objective, rules, variables strings.Builder
	weights, volumes, counts := make([]string, len(boats)), make([]string, len(boats)), make([]string, len(boats))
	for i, l := range loads {
		if l.Due > due {
			continue
		}
		for _, boat := range l.Boats {
			x := fmt.Sprintf("x%d_%d\n", i, boat)
			variables.WriteString(x)
			rules.WriteString(" + " + x)
			weights[boat] += fmt.Sprintf(" + %.3f %s", float64(l.Weight)/1000, x)
			volumes[boat] += fmt.Sprintf(" + %d %s", l.Volume, x)
			counts[boat] += " + " + x
			if l.Due == due {
				fmt.Fprintf(&objective, " + %.3f %s", float64(l.Weight)/1000, x)
			}
		}
		rules.WriteString(map[bool]string{true: " <= 1\n", false: " = 1\n"}[l.Due == due])
	}
	for i, room := range boats {
		if counts[i] != "" {
			fmt.Fprintf(&rules, "%s <= %.3f\n%s <= %d\n%s <= %d\n",
				weights[i], float64(room.Weight)/1000, volumes[i], room.Volume, counts[i], room.Loads)
		}
	}
	model := b.TempDir() + "/dock.lp"
	text := fmt.Appendf(nil, "max\n%s\nst\n%s\nbinary\n%s\nend\n", &objective, &rules, &variables)
	rig.Check(os.WriteFile(model, text, 0o600))
	var seconds float64
	printed := rig.Must(rig.Output("", rig.NeedPython(b, "highspy"), "-c", runHiGHS, model))
	rig.Must(fmt.Sscan(printed, &s.found, &s.bound, &seconds))
	return solution{s.found * 1000, s.bound * 1000, time.Duration(seconds * float64(time.Second))}
}
