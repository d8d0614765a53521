package deploy

import (
	"debug/elf"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"boundless/bench/rig"
)

// store is a buildah with storage of its own, which needs no container engine.
type store struct {
	t     *testing.T
	flags []string
}

func (s store) args(args ...string) []string { return slices.Concat(s.flags, args) }

func (s store) buildah(args ...string) string {
	s.t.Helper()
	return command(s.t, "buildah", s.args(args...)...)
}

// standIn makes an image that takes the place of golang: the local Go and a
// shell. It returns the build's flags for it, which mount the toolchain and its
// caches rather than copy them, so nothing is fetched.
func (s store) standIn() []string {
	container := s.buildah("from", "scratch")
	libraries := regexp.MustCompile(`/\S+`).FindAllString(command(s.t, "ldd", "/bin/sh"), -1)
	for _, path := range append(libraries, "/bin/sh") {
		target, err := filepath.EvalSymlinks(path)
		must(s.t, err)
		s.buildah("copy", container, target, path)
	}
	s.buildah("copy", container, s.t.TempDir(), "/tmp")
	s.buildah("config", "--env", "PATH=/local/GOROOT/bin:/bin", "--env", "GOMODCACHE=/local/GOMODCACHE",
		"--env", "GOCACHE=/local/GOCACHE", "--env", "GOPROXY=off", "--env", "GOTOOLCHAIN=local", container)
	s.buildah("commit", "--quiet", container, "stand-in")
	flags := []string{"--build-arg", "GO_IMAGE=localhost/stand-in"}
	for name, mode := range map[string]string{"GOROOT": "ro", "GOMODCACHE": "ro", "GOCACHE": "rw"} {
		flags = append(flags, "--volume", command(s.t, "go", "env", name)+":/local/"+name+":"+mode)
	}
	return flags
}

func TestImagePricesAsAnOrdinaryUser(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("buildah's chroot isolation needs root to switch to the image's user")
	}
	r := newRig(t)
	t.Setenv("TMPDIR", r.Dir) // where buildah keeps the cache mounts
	s := store{t, []string{"--storage-driver", "vfs", "--root", filepath.Join(r.Dir, "images"), "--runroot", filepath.Join(r.Dir, "run")}}
	s.buildah(slices.Concat([]string{"build", "--isolation", "chroot", "--format", "docker", "--pull-never",
		"--build-arg", "VERSION=v1.2.3", "--tag", "boundless"}, s.standIn(), []string{r.Root})...)

	var image struct {
		Docker struct {
			Config struct {
				User        string
				Entrypoint  []string
				Healthcheck struct{ Test []string }
			}
		}
	}
	must(t, json.Unmarshal([]byte(s.buildah("inspect", "--type", "image", "localhost/boundless")), &image))
	config := image.Docker.Config
	if config.User != "65532:65532" || len(config.Healthcheck.Test) < 2 || config.Healthcheck.Test[0] != "CMD" {
		t.Fatalf("got %+v, want an ordinary user and a health check with no shell", config)
	}

	addr, container := rig.FreeAddr(), s.buildah("from", "--pull-never", "localhost/boundless")
	inside := func(args ...string) []string {
		return s.args(append([]string{"run", "--isolation", "chroot", "--env", "BOUNDLESS_ADDR=" + addr, container, "--"}, args...)...)
	}
	if version := command(t, "buildah", inside(config.Entrypoint[0], "-version")...); !strings.Contains(version, "v1.2.3") {
		t.Errorf("the version is %q", version)
	}
	health := inside(config.Healthcheck.Test[1:]...)
	if exec.Command("buildah", health...).Run() == nil {
		t.Error("the health check passes with no server")
	}
	server, err := r.Start(addr, "/readyz", "buildah", inside(config.Entrypoint...)...)
	must(t, err)
	expectPrice(t, server.URL)
	command(t, "buildah", health...)
	server.Stop()
	if _, err := rig.Get(server.URL + "/healthz"); err == nil {
		t.Error("the server outlived its container")
	}
}

func TestArchivesHoldAStaticBinaryThatPrices(t *testing.T) {
	r := newRig(t)
	name := "boundless-v1.2.3-linux-" + runtime.GOARCH
	command(t, "make", "-C", r.Root, "dist", "DIST="+r.Dir, "VERSION=v1.2.3", "PLATFORMS=windows-amd64 linux-"+runtime.GOARCH)
	t.Chdir(r.Dir)
	command(t, "sha256sum", "--check", "SHA256SUMS")
	if listing := command(t, "zip", "--show-files", "boundless-v1.2.3-windows-amd64.zip"); !strings.Contains(listing, "/boundless.exe") {
		t.Errorf("the Windows archive holds:\n%s", listing)
	}
	command(t, "tar", "-xzf", name+".tar.gz")
	path := filepath.Join(r.Dir, name, "boundless")
	binary, err := elf.Open(path)
	must(t, err)
	defer binary.Close()
	if binary.Section(".interp") != nil {
		t.Error("the binary is linked dynamically")
	}
	addr := rig.FreeAddr()
	server, err := r.Start(addr, "/readyz", path, "-addr", addr)
	must(t, err)
	expectPrice(t, server.URL)
}
