// Package samples holds the sample chain and its request, which the page offers to a user with no quote file.
package samples

import "embed"

// Files are chain.csv and request.json.
//
//go:embed chain.csv request.json
var Files embed.FS
