package slab

import (
	"bytes"
	"testing"
)

func TestWhatWasHandedOutIsNeverOverwritten(t *testing.T) {
	var s Slab[byte]
	var kept [][]byte
	for n := range 3000 {
		clone := s.Clone(bytes.Repeat([]byte{byte(n)}, n))
		kept = append(kept, clone)
		_ = append(clone, 0xEE)
	}
	for n, clone := range kept {
		if !bytes.Equal(clone, bytes.Repeat([]byte{byte(n)}, n)) {
			t.Fatalf("clone %d changed", n)
		}
	}
}
