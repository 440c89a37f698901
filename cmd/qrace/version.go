package main

import "runtime/debug"

// release is set by -ldflags "-X main.release=v1.2.3".
var release string

// version is the release, or else the tag or commit that go build recorded.
func version() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}
