package main

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func writeFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustParse(t *testing.T, args string, environ ...string) *options {
	t.Helper()
	o, err := parseOptions(strings.Fields(args), environ)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func TestFlagsWinOverTheirTwins(t *testing.T) {
	o := mustParse(t, "-workers 3", "BOUNDLESS_WORKERS=junk", "BOUNDLESS_MAX_BODY=2Mi", "BOUNDLESS_DRAIN_DELAY=0s",
		"BOUNDLESS_ADDR=", "BOUNDLESS_VERSION=1.2", "BOUNDLESS_WORKRES=1", "HOME=/")
	if o.pool.Workers != 3 || o.limits.BodyBytes != 2<<20 || o.drainDelay != 0 || o.addr != "127.0.0.1:8080" || o.version {
		t.Errorf("got %+v", o)
	}
	if want := []string{"BOUNDLESS_VERSION", "BOUNDLESS_WORKRES"}; !slices.Equal(o.unknownVariables, want) {
		t.Errorf("unknown variables: got %v, want %v", o.unknownVariables, want)
	}
}

func TestOriginsLoseTheirUsualPort(t *testing.T) {
	got := mustParse(t, "-cors-origins https://a.example:443,http://b.example:443").corsOrigins
	if want := []string{"https://a.example", "http://b.example:443"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBadSettingsStopTheStart(t *testing.T) {
	for _, c := range []struct{ args, variable, want string }{
		{"-workers 0", "", "-workers"},
		{"-deadline 30", "", "such as 500ms"},
		{"-max-body 1.5MiB", "", "such as 65536"},
		{"-max-body 99999999999GiB", "", "such as 65536"},
		{"-max-body 1GiB", "", "at most"},
		{"-max-body 8MiB -max-buffered 1MiB", "", "-max-buffered"},
		{"-solve-memory 1MiB -max-solve-memory 2MiB", "", "-solve-memory"},
		{"-tls-cert c.pem", "", "go together"},
		{"-tls-cert c.pem -tls-key k.pem", "", "c.pem"},
		{"-drain-delay -1s", "", "negative"},
		{"-cors-origins https://desk.example.com/app", "", "no path"},
		{"-log-format xml", "", "json or text"},
		{"-addr 8080", "", "such as 127.0.0.1:8080"},
		{"-trusted-proxies proxy", "", "10.0.0.0/8"},
		{"", "BOUNDLESS_API_KEY_LABELS=desk", "one label for each"},
		{"", "BOUNDLESS_API_KEYS_FILE=" + writeFile(t, "secret label=secret"), "label of key 1"},
		{"8080", "", "unexpected argument"},
		{"", "BOUNDLESS_MAX_BATCH=many", "BOUNDLESS_MAX_BATCH"},
		{"", "BOUNDLESS_API_KEYS= , ", "holds no key"},
		{"", "BOUNDLESS_API_KEYS_FILE=" + writeFile(t, "# none yet\n"), "holds no key"},
		{"", "BOUNDLESS_API_KEYS_FILE=" + writeFile(t, "one\nsecret # desk\n"), "line 2"},
	} {
		stop := make(chan os.Signal, 1)
		stop <- os.Interrupt // a server that does start ends at once, with 0
		var stderr strings.Builder
		code := run(strings.Fields("-addr 127.0.0.1:0 "+c.args), []string{c.variable}, stop, &stderr, &stderr)
		if code == exitOK || !strings.Contains(stderr.String(), c.want) || strings.Contains(stderr.String(), "secret") {
			t.Errorf("%s %s: exit code %d and %q, want a failure that says %q", c.variable, c.args, code, &stderr, c.want)
		}
	}
}

func TestSizesFollowTheMemoryLimit(t *testing.T) {
	for _, c := range []struct {
		args                             string
		available, all, single, buffered int64 // MiB
	}{
		{"", 192, 64, 64, 32},
		{"", 3072, 1024, 256, 128},
		{"", 0, 512, 256, 128},
		{"-max-solve-memory 2GiB -max-body 64MiB", 3072, 2048, 2048, 256},
		{"-solve-memory 100MiB -max-buffered 40MiB", 3072, 100, 100, 40},
	} {
		o := mustParse(t, c.args)
		o.fitMemory(c.available << 20)
		got := [...]int64{o.pool.MemoryBytes >> 20, o.maxSolveBytes >> 20, o.pool.BufferBytes >> 20}
		if want := [...]int64{c.all, c.single, c.buffered}; got != want {
			t.Errorf("%q in %d MiB: got %v, want %v", c.args, c.available, got, want)
		}
	}
}

func TestHelpAndVersion(t *testing.T) {
	for argument, want := range map[string]string{"-help": "-drain-delay time", "--version": " kernels)"} {
		var stdout, stderr strings.Builder
		if code := run([]string{argument}, nil, nil, &stdout, &stderr); code != exitOK || !strings.Contains(stdout.String(), want) {
			t.Errorf("%s: exit code %d, printed %q and %q", argument, code, &stdout, &stderr)
		}
	}
}

func readProjectFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile("../../" + path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestManualHasEveryFlagWithItsDefault(t *testing.T) {
	manual := readProjectFile(t, "docs/operations.md")
	_, flags := newFlags()
	flags.VisitAll(func(f *flag.Flag) {
		want := "| `-" + f.Name + "` |"
		if !slices.Contains([]string{"", "0", "0s", "false"}, f.DefValue) {
			want += " `" + f.DefValue + "` |"
		}
		if !strings.Contains(manual, want) {
			t.Errorf("docs/operations.md lacks %s", want)
		}
	})
}

func TestGracePeriodsOutlastTheDrain(t *testing.T) {
	o := mustParse(t, "")
	for path, key := range map[string]string{
		"deploy/kubernetes/deployment.yaml": "terminationGracePeriodSeconds: ",
		"deploy/compose/compose.yaml":       "stop_grace_period: ",
	} {
		_, rest, _ := strings.Cut(readProjectFile(t, path), key)
		value, _, _ := strings.Cut(rest, "\n")
		grace, err := time.ParseDuration(strings.TrimRight(value, "s\r") + "s")
		if drain := o.drainDelay + o.longestRequest(); err != nil || grace <= drain {
			t.Errorf("%s allows %q for a drain of up to %v", path, value, drain)
		}
	}
}
