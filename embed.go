// Package hotune holds the source that the hotune command unpacks to run notebooks
// away from a checkout. The library is in the packages ht, narx and viz.
package hotune

import "embed"

// Source is the notebooks and all the code that they can import.
//
//go:embed go.mod go.sum ht internal narx viz
//go:embed notebooks/nb notebooks/*.ipynb notebooks/assignments/*.ipynb
//go:embed notebooks/assignments/nbgrader_config.py
var Source embed.FS
