package main

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"boundless/internal/api"
	"boundless/internal/engine/kernel"
)

// version and revision are set at link time, by the Makefile and the Dockerfile.
var version, revision string

// buildInfo prefers what the linker stamped to what the Go tool recorded.
func buildInfo() api.BuildInfo {
	build := api.BuildInfo{Version: version, Revision: revision, Kernel: kernel.Name()}
	if recorded, ok := debug.ReadBuildInfo(); ok {
		if v := recorded.Main.Version; v != "(devel)" {
			build.Version = cmp.Or(build.Version, v)
		}
		for _, setting := range recorded.Settings {
			if setting.Key == "vcs.revision" {
				build.Revision = cmp.Or(build.Revision, setting.Value)
			}
		}
	}
	if build.Version = cmp.Or(build.Version, "dev"); build.Revision == "" {
		build.Revision = unrecordedRevision()
	}
	return build
}

// unrecordedRevision serves under go run and -buildvcs=false. It is the commit of the checkout
// that the program was built in, if that has not moved since, and else a checksum of the program.
func unrecordedRevision() string {
	path, _ := os.Executable()
	program, err := os.Open(path)
	if err != nil {
		return "unknown"
	}
	defer program.Close()
	if _, source, _, _ := runtime.Caller(0); filepath.IsAbs(source) {
		output, _ := exec.Command("git", "-C", filepath.Dir(source), "rev-parse", "HEAD", "--absolute-git-dir").Output()
		commit, folder, found := strings.Cut(strings.TrimSpace(string(output)), "\n")
		moved, noLog := os.Stat(filepath.Join(folder, "logs", "HEAD"))
		if built, err := program.Stat(); found && noLog == nil && err == nil && moved.ModTime().Before(built.ModTime()) {
			return commit
		}
	}
	sum := crc32.NewIEEE()
	if _, err := io.Copy(sum, program); err != nil {
		return "unknown"
	}
	return fmt.Sprintf("binary-%08x", sum.Sum32())
}
