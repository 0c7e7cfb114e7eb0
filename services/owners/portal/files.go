package portal

import (
	"bytes"
	"compress/gzip"
	"context"
	"io"
	"io/fs"
	"path"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"
	swagger "github.com/swaggest/swgui/v5/static"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/web"
	ui "github.com/marina-freight/marina/web"
)

// mediaTypes is here because the system's own table can be wrong.
var mediaTypes = map[string]string{
	".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml",
}

// assets has what is served, by its path.
var assets = listAssets()

func listAssets() map[string]func() (web.File, error) {
	listed := map[string]func() (web.File, error){}
	for _, name := range []string{"swagger-ui.css", "swagger-ui-bundle.js"} {
		listed["assets/"+name] = asset(name, readViewer)
	}
	for _, pattern := range []string{"assets/*.*", "assets/*/*.*", "assets/*/*/*.*"} {
		names, _ := fs.Glob(ui.Files, pattern) // fails only for a bad pattern
		for _, name := range names {
			listed[name] = asset(name, ui.Files.ReadFile)
		}
	}
	return listed
}

// asset reads a file when it is first asked for, so that the other services never hold it in memory.
func asset(name string, read func(string) ([]byte, error)) func() (web.File, error) {
	return sync.OnceValues(func() (web.File, error) {
		content, err := read(name)
		return web.NewFile(mediaTypes[path.Ext(name)], content), err
	})
}

// readViewer reads a file of Swagger UI, which is embedded compressed.
func readViewer(name string) ([]byte, error) {
	compressed, err := swagger.FS.ReadFile(name + ".gz")
	if err != nil {
		return nil, err
	}
	content, err := gzip.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(content)
}

func getAsset(_ context.Context, r *web.Request) error {
	read, listed := assets[path.Join("assets", r.Param("name"), r.Param("part"), r.Param("file"))]
	if !listed {
		return fault.RouteNotFound
	}
	file, err := read()
	if err != nil {
		return err
	}
	file.Send(r)
	return nil
}

// documentKey is all that an OpenAPI document depends on.
type documentKey struct {
	profile     *profile.Profile
	base        string
	membersOnly bool
}

// documents is bounded, because a tenant that takes every host has any number of bases.
var documents, _ = lru.New[documentKey, web.File](64) // fails only for a size below 1

func getOpenAPI(_ context.Context, r *web.Request) error {
	key := documentKey{profile: r.Profile, base: r.Base, membersOnly: r.Tenant.MembersOnly}
	document, built := documents.Get(key)
	if !built {
		content, err := r.Profile.OpenAPI(key.base, key.membersOnly)
		if err != nil {
			return err
		}
		document = web.NewFile("application/json", content)
		documents.Add(key, document)
	}
	document.Send(r)
	return nil
}
