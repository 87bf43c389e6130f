//go:build !linux && !darwin && !windows

package place

func isShare(string) bool { return false }
