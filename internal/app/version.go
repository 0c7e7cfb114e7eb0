package app

import (
	"cmp"
	"runtime/debug"
)

// version is set by the linker for releases.
var version string

// Version returns the release, or else the module version that Go recorded.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" && info.Main.Version != "" {
		return info.Main.Version
	}
	return cmp.Or(version, "(devel)")
}
