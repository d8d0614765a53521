package page

import (
	"embed"
	"io/fs"
)

// reference is the viewer at /docs: Swagger UI, which reads /openapi.yaml in the browser.
//
//go:embed reference
var reference embed.FS

// referencePolicy differs from the pricing page's in two ways. Swagger UI's icons are data: URLs.
// And it sets the spec's Markdown as sanitized markup, which Trusted Types would refuse.
const referencePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// addReference puts the viewer at /docs, and its files under /assets/reference/.
func addReference(all map[string]func() (*File, error)) {
	const index = "reference/index.html"
	all["/docs"] = lazy(index, referencePolicy, reference.ReadFile)
	_ = fs.WalkDir(reference, "reference", func(name string, entry fs.DirEntry, _ error) error { // embedded files cannot fail
		if !entry.IsDir() && name != index {
			all["/assets/"+name] = lazy(name, policy, reference.ReadFile)
		}
		return nil
	})
}
