package portal

import (
	"io/fs"
	"regexp"
	"testing"
)

func TestEveryAssetThatAPageNamesIsServed(t *testing.T) {
	pages, _ := fs.Glob(templateFiles, "templates/*.html")
	named := map[string]bool{}
	for _, page := range pages {
		text, _ := fs.ReadFile(templateFiles, page)
		for _, match := range regexp.MustCompile(`/assets/([\w.-]+)`).FindAllSubmatch(text, -1) {
			named[string(match[1])] = true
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
