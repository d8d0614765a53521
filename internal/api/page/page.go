// Package page holds what a browser reads: the pricing page at /, the API
// reference at /docs, the spec, and their files under /assets/. All of it is
// embedded in the binary, and none of it fetches anything from another origin.
package page

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"sync"

	"boundless"
	"boundless/samples"
)

//go:embed index.html assets
var embedded embed.FS

// policy lets a page load this server's files and call its API, and nothing else.
// Trusted Types make the browser refuse any string that a script would parse as markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// contentTypes stands in for mime.TypeByExtension, whose answers depend on the
// host's settings: a browser runs no module that is served as text/plain.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".csv":  "text/csv; charset=utf-8",
	".json": "application/json",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
	".txt":  "text/plain; charset=utf-8",
	".yaml": "application/yaml",
}

// File is one that all requests share.
type File struct {
	// Type and Policy are its Content-Type and Content-Security-Policy, and Tag its quoted entity tag.
	Type, Policy, Tag string
	Content           []byte
	Gzipped           func() []byte
}

// files are made for their first reader, so that a replica with none never pays for them.
var files = sync.OnceValue(func() map[string]func() (*File, error) {
	all := map[string]func() (*File, error){
		"/":             lazy("index.html", policy, embedded.ReadFile),
		"/openapi.yaml": lazy("openapi.yaml", policy, func(string) ([]byte, error) { return boundless.OpenAPI, nil }),
	}
	_ = fs.WalkDir(embedded, "assets", func(name string, entry fs.DirEntry, _ error) error { // embedded files cannot fail
		if !entry.IsDir() {
			all["/"+name] = lazy(name, policy, embedded.ReadFile)
		}
		return nil
	})
	addReference(all)
	for _, name := range []string{"chain.csv", "request.json"} {
		all["/assets/samples/"+name] = lazy(name, policy, samples.Files.ReadFile)
	}
	return all
})

// Lookup returns the file at a URL's path, or nil.
func Lookup(target string) (*File, error) {
	if file := files()[target]; file != nil {
		return file()
	}
	return nil, nil
}

func lazy(name, policy string, read func(string) ([]byte, error)) func() (*File, error) {
	return sync.OnceValues(func() (*File, error) {
		content, err := read(name)
		if err != nil {
			return nil, err
		}
		digest := sha256.Sum256(content)
		return &File{
			Type: contentTypes[path.Ext(name)], Policy: policy, Tag: fmt.Sprintf(`"%x"`, digest[:12]), Content: content,
			Gzipped: sync.OnceValue(func() []byte {
				var packed bytes.Buffer
				packer := gzip.NewWriter(&packed)
				_, _ = packer.Write(content) // a buffer takes everything
				_ = packer.Close()
				return packed.Bytes()
			}),
		}, nil
	})
}
