// Package docs holds the manual, so that the program can show it without a network.
package docs

import "embed"

// Files are the pages and their pictures. README.md lists the pages in their order.
//
//go:embed *.md images/*.png
var Files embed.FS
