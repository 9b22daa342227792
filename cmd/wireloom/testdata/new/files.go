//go:build !wireloom_dev

package main

import "embed"

// files are compiled in, so the program is all that you deploy.
//
//go:embed config public templates
var files embed.FS
