package portal

import (
	"context"
	"embed"
	"io/fs"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"
	swagger "github.com/swaggo/files/v2"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/web"
)

//go:embed assets
var ownAssets embed.FS

const (
	css = "text/css; charset=utf-8"
	js  = "text/javascript; charset=utf-8"
)

// assets lists what is served, with its type, because the system's own table of types can be wrong.
var assets = map[string]func() (web.File, error){
	"icon.svg":             asset(ownAssets, "assets/icon.svg", "image/svg+xml"),
	"marina.css":           asset(ownAssets, "assets/marina.css", css),
	"session.js":           asset(ownAssets, "assets/session.js", js),
	"signout.js":           asset(ownAssets, "assets/signout.js", js),
	"account.js":           asset(ownAssets, "assets/account.js", js),
	"fleet.js":             asset(ownAssets, "assets/fleet.js", js),
	"docs.js":              asset(ownAssets, "assets/docs.js", js),
	"swagger-ui.css":       asset(swagger.FS, "swagger-ui.css", css),
	"swagger-ui-bundle.js": asset(swagger.FS, "swagger-ui-bundle.js", js),
}

// asset reads a file when it is first asked for, so that the other services never hold it in memory.
func asset(folder fs.FS, path, mediaType string) func() (web.File, error) {
	return sync.OnceValues(func() (web.File, error) {
		content, err := fs.ReadFile(folder, path)
		return web.NewFile(mediaType, content), err
	})
}

func getAsset(_ context.Context, r *web.Request) error {
	read, listed := assets[r.Param("file")]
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
