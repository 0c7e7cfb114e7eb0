package compat_test

import (
	"path/filepath"
	"regexp"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

const (
	apidiff = "golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5"
	// The module of the tests is left out: it requires this one by a local path, so go get cannot fetch it.
	module = "github.com/marina-freight/marina"
)

func TestGoNamesStayCompatible(t *testing.T) {
	t.Parallel()
	tool := install(t, apidiff)
	eachRelease(t, func(t *testing.T, released release) {
		before, after := filepath.Join(t.TempDir(), "before"), filepath.Join(t.TempDir(), "after")
		run(t, released.folder, "env", "GOWORK=off", tool, "-m", "-w", before, module)
		run(t, rig.Root(), "env", "GOWORK=off", tool, "-m", "-w", after, module)
		// It exits with 0 whatever it finds.
		changes := run(t, "", tool, "-m", "-incompatible", before, after)
		// This constant is there to say what the latest is.
		raised := regexp.MustCompile(`- \./pkg/store\.LatestFormat: value changed from \d+ to \d+\n`)
		changes = raised.ReplaceAllString(changes, "")
		if changes != "" {
			t.Errorf("these changes break programs that import the release:\n%s", changes)
		}
	})
}
