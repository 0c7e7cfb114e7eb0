// This file is added to a release's conformance package, to run its cases against another server.
package conformance

import (
	"os"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

func TestAnotherServer(t *testing.T) {
	anyone := rig.NewClient(t, os.Getenv("MARINA_COMPAT_URL"))
	for name := range suites {
		t.Run(name, func(t *testing.T) { Run(t, anyone.Host(name+".documented"), name) })
	}
}
