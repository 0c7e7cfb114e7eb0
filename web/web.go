// Package web has the pages, and the dispatcher's board.
package web

import "embed"

// Files has the folders assets and templates.
//
//go:embed assets templates
var Files embed.FS
