// Package slab cuts many small values from few large allocations. What it hands out is never used again, so it may be kept.
package slab

// Slab holds values of one type. The zero value is ready.
type Slab[T any] struct {
	free []T
	size int
}

// The size of a block doubles up to this many values, so that a slab that is little used stays small.
const largestBlock = 1024

// Take returns n zero values.
func (s *Slab[T]) Take(n int) []T {
	if n > len(s.free) {
		s.size = min(max(2*s.size, 16), largestBlock)
		s.free = make([]T, max(s.size, n))
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

// Clone returns a copy of some values.
func (s *Slab[T]) Clone(values []T) []T {
	taken := s.Take(len(values))
	copy(taken, values)
	return taken
}

// New returns a pointer to a copy of a value.
func (s *Slab[T]) New(value T) *T {
	p := &s.Take(1)[0]
	*p = value
	return p
}
