package browser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

const axeScript = `axe.run({resultTypes: ["violations"]}).then(({violations}) => violations
	.filter(({impact}) => !document.querySelector(".swagger-ui") || impact == "serious" || impact == "critical")
	.map(({id, nodes}) => id + ": " + nodes.slice(0, 5).map(({target, any}) => target + " " + any[0]?.message).join("\n"))
	.join("\n"))`

const overflowing = `[document.documentElement, ...document.querySelectorAll("dialog[open]")]
	.some((box) => box.scrollWidth > box.clientWidth)`

// cutFigures lists the amounts, dates and references of which a part cannot be seen.
const cutFigures = `[...document.querySelectorAll("td.number, td.whole, .figures, .cargo, #sum, #selected, #fit, #range")]
	.filter((figure) => figure.checkVisibility() && figure.textContent)
	.filter((figure) => {
		const range = new Range();
		range.selectNodeContents(figure);
		const [text, box] = [range.getBoundingClientRect(), figure.closest("td, li, section").getBoundingClientRect()];
		return figure.scrollWidth > figure.clientWidth + 1 || text.right > box.right + 1 || text.left < box.left - 1;
	}).map((figure) => figure.textContent)`

// look checks that the page fits a phone and a desk, and that axe finds nothing, in dark and in light.
// The API viewer is a library, of which only serious findings count.
func (b *browser) look(name string) {
	b.Helper()
	width := rig.Must(strconv.Atoi(b.eval("innerWidth")))
	b.Run("a look at "+name, func(t *testing.T) {
		for scheme, width := range map[string]int{"dark": phone, "light": desk} {
			b.show(scheme, width)
			rig.Equal(t, fmt.Sprint("it overflows ", width), b.eval(overflowing), false)
			rig.Equal(t, fmt.Sprint("figures that are cut at ", width), b.eval(cutFigures), "")
			b.saveScreenshot(fmt.Sprintf("%s-%d", name, width))
			if b.eval("typeof axe") == "undefined" {
				b.evaluate(axeSource(t) + `;""`)
			}
			b.eval("window.found = undefined, " + axeScript + ".then((found) => window.found = found)")
			b.until("typeof window.found", "string")
			rig.Equal(t, "what axe finds in "+scheme, b.eval("window.found"), "")
		}
	})
	b.show("light", width)
}

func (b *browser) saveScreenshot(name string) {
	if folder := os.Getenv("MARINA_SCREENSHOTS"); folder != "" {
		rig.Check(os.WriteFile(filepath.Join(folder, name+".png"), b.screenshot(), 0o644))
	}
}

func axeSource(t *testing.T) string {
	return string(rig.Must(os.ReadFile(filepath.Join(rig.NeedNodeModule(t, "axe-core"), "axe.min.js"))))
}

func (b *browser) show(scheme string, width int) {
	b.resize(width)
	b.prefer(scheme)
}
