// Package chart renders the Helm chart with no cluster, for its tests and for
// the manifests in k8s.
package chart

import (
	"maps"
	"path"
	"slices"
	"strings"

	charts "helm.sh/helm/v4/pkg/chart"
	"helm.sh/helm/v4/pkg/chart/common"
	"helm.sh/helm/v4/pkg/chart/common/util"
	"helm.sh/helm/v4/pkg/chart/v2/loader"
	"helm.sh/helm/v4/pkg/engine"

	"github.com/marina-freight/marina/test/rig"
)

// Render returns the output of each template, by file name, for a release
// named marina. Later YAML values override earlier ones.
func Render(values ...string) (map[string]string, error) { return RenderFrom(rig.Root(), values...) }

// RenderFrom is Render for the chart of another checkout.
func RenderFrom(root string, values ...string) (map[string]string, error) {
	return render(root, engine.Render, values)
}

type renderer func(charts.Charter, common.Values) (map[string]string, error)

func render(root string, run renderer, values []string) (map[string]string, error) {
	merged := map[string]any{}
	for _, text := range values {
		merged = loader.MergeMaps(merged, rig.Must(loader.LoadValues(strings.NewReader(text))))
	}
	chart := rig.Must(loader.Load(root + "/charts/marina"))
	release := common.ReleaseOptions{Name: "marina", Namespace: "marina", IsInstall: true}
	context, err := util.ToRenderValues(chart, merged, release, nil)
	if err != nil {
		return nil, err
	}
	rendered, err := run(chart, context)
	files := map[string]string{}
	for name, text := range rendered {
		files[path.Base(name)] = text
	}
	return files, err
}

// Documents returns the YAML documents of rendered templates, in a fixed order.
func Documents(files map[string]string) (documents []string) {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		for document := range strings.SplitSeq("\n"+files[name], "\n---\n") {
			if document = strings.TrimSpace(document); document != "" && path.Ext(name) == ".yaml" {
				documents = append(documents, document)
			}
		}
	}
	return documents
}

// Trial returns the chart's trial values.
func Trial() string { return rig.ReadFile("charts/marina/values-trial.yaml") }

// Manifests returns what k8s/marina.yaml should hold.
func Manifests() string {
	files := rig.Must(Render(Trial(), "existingSecret: marina-trial"))
	delete(files, "test.yaml")
	const notice = "# Rendered from charts/marina by \"make generate\". Do not edit.\n---\n"
	all := notice + strings.Join(Documents(files), "\n---\n") + "\n"
	return strings.ReplaceAll(all, "managed-by: Helm", "managed-by: kustomize")
}
