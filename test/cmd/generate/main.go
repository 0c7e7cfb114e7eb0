// Command generate writes the files that are made from others: the dashboards
// and the plain manifests.
package main

import (
	"os"
	"path/filepath"

	"github.com/marina-freight/marina/test/chart"
	"github.com/marina-freight/marina/test/dashboards"
	"github.com/marina-freight/marina/test/rig"
)

func main() {
	files := dashboards.Files()
	files["k8s/marina.yaml"] = chart.Manifests()
	for path, text := range files {
		rig.Check(os.WriteFile(filepath.Join(rig.Root(), path), []byte(text), 0o644))
	}
}
