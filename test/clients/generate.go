// Package clients generates the types of the TypeScript and Python clients, and tests both against the real server.
package clients

import (
	"os"
	"path/filepath"

	"github.com/marina-freight/marina/internal/pkg/mergepatch"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/test/rig"
)

// Files returns the generated types by their paths. It needs the tools of npm ci and .ci/install-python.
func Files() map[string]string {
	folder := rig.Must(os.MkdirTemp("", "marina-openapi"))
	defer os.RemoveAll(folder)
	// With units, amounts may have decimals. Those types fit a tenant without units too.
	unified := rig.Must(profile.Named("unified")).WithUnits(api.Units{Weight: "kg", Volume: "m3"})
	document := filepath.Join(folder, "openapi.json")
	describe := func(p *profile.Profile) string { return string(rig.Must(p.OpenAPI("http://localhost:8080", false))) }
	// One client calls a tenant's host or the operator's.
	both := mergepatch.Join(describe(unified), describe(profile.Operator()))
	rig.Check(os.WriteFile(document, []byte(both), 0o600))

	generate := func(program string, args ...string) string {
		output := filepath.Join(folder, "output.txt")
		rig.Must(rig.Output(filepath.Join(rig.Root(), "clients/python"), program, append(args, "--output", output)...))
		return string(rig.Must(os.ReadFile(output)))
	}
	return map[string]string{
		"clients/typescript/src/schema.ts": generate(rig.NodeTool("openapi-typescript"), document),
		"clients/python/src/marina_client/models.py": generate("python3", "-m", "datamodel_code_generator",
			"--input", document, "--input-file-type", "openapi", "--openapi-scopes", "schemas", "paths", "parameters",
			"--output-model-type", "typing.TypedDict", "--target-python-version", "3.11", "--no-use-closed-typed-dict",
			"--custom-file-header", `"""Generated from the OpenAPI document by make generate. Do not edit."""`,
			"--formatters", "builtin", "--use-double-quotes"),
	}
}
