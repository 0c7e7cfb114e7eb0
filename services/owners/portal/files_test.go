package portal

import (
	"io/fs"
	"path"
	"regexp"
	"testing"

	ui "github.com/marina-freight/marina/web"
)

func TestEveryAssetThatAPageNamesIsServed(t *testing.T) {
	named := map[string]bool{}
	for _, pattern := range []string{"templates/*.html", "assets/*.js", "assets/*/*.js", "assets/*/*/*.js"} {
		names, _ := fs.Glob(ui.Files, pattern)
		for _, name := range names {
			text, _ := fs.ReadFile(ui.Files, name)
			for _, match := range regexp.MustCompile(`/(assets/[\w./-]+)`).FindAllSubmatch(text, -1) {
				named[string(match[1])] = true
			}
			for _, match := range regexp.MustCompile(`(?:from |import\(?\s?)"(\.[\w./-]+)"`).FindAllSubmatch(text, -1) {
				named[path.Join(path.Dir(name), string(match[1]))] = true
			}
		}
	}
	for name, read := range assets {
		if _, err := read(); err != nil || !named[name] {
			t.Errorf("%s: a page names it: %t; reading it gave %v", name, named[name], err)
		}
		delete(named, name)
	}
	if len(named) > 0 {
		t.Errorf("these are not served: %v", named)
	}
}
