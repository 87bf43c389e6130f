//go:build race

package main

// buildFlags let the code be loaded from what this run has compiled already.
var buildFlags = []string{"-race"}
