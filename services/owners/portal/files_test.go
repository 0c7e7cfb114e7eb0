package portal

import (
	"io/fs"
	"regexp"
	"testing"
)

func TestEveryAssetThatAPageNamesIsServed(t *testing.T) {
	named := map[string]bool{}
	for folder, files := range map[string]fs.FS{"templates/*.html": templateFiles, "assets/*.js": ownAssets} {
		paths, _ := fs.Glob(files, folder)
		for _, path := range paths {
			text, _ := fs.ReadFile(files, path)
			for _, match := range regexp.MustCompile(`(?:/assets|from "\.)/([\w.-]+)`).FindAllSubmatch(text, -1) {
				named[string(match[1])] = true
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
