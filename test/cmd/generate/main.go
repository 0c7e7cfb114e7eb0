// Command generate writes the files that are made from others: the dashboards,
// the plain manifests and the clients' types.
package main

import (
	"maps"
	"os"
	"path/filepath"

	"github.com/marina-freight/marina/test/chart"
	"github.com/marina-freight/marina/test/clients"
	"github.com/marina-freight/marina/test/dashboards"
	"github.com/marina-freight/marina/test/rig"
)

func main() {
	files := dashboards.Files()
	files["k8s/marina.yaml"] = chart.Manifests()
	maps.Copy(files, clients.Files())
	for path, text := range files {
		rig.Check(os.WriteFile(filepath.Join(rig.Root(), path), []byte(text), 0o644))
	}
}
