// Package spool keeps a slow or stopped reader of text from holding up its writer.
package spool

import (
	"bytes"
	"io"
	"sync"
	"time"
)

// Spool is a bounded queue of text in front of one or more writers, which get it in order.
type Spool struct {
	limit  int
	notice func(lost int) (io.Writer, []byte)

	mu      sync.Mutex
	changed sync.Cond
	queue   []piece
	size    int  // octets queued or being written
	writing bool // a goroutine is emptying the queue
	lost    int  // lines that overflowed and have not been told of
	err     error
}

// gathering is the pause after a write, in which a flood of lines gathers into one piece.
const gathering = time.Millisecond

type piece struct {
	to   io.Writer
	text []byte
}

// New returns a Spool that holds up to limit octets. notice says where and in
// which words lines that overflowed are told of.
func New(limit int, notice func(lost int) (io.Writer, []byte)) *Spool {
	s := &Spool{limit: limit, notice: notice}
	s.changed.L = &s.mu
	return s
}

// Offer queues whole lines, or counts them if there is no room. It never waits for a writer.
func (s *Spool) Offer(to io.Writer, text []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// After an overflow the queue must half empty, so that one gap is not torn into many.
	room := s.limit - s.size
	if len(text) > room || s.lost > 0 && room < s.limit/2 {
		s.lost += bytes.Count(text, []byte("\n"))
		return
	}
	s.push(to, text)
}

// Keep queues text even beyond the limit. It is for the few lines that must not be lost.
func (s *Spool) Keep(to io.Writer, text []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.push(to, text)
}

func (s *Spool) push(to io.Writer, text []byte) {
	s.tellOfLoss()
	if len(s.queue) == 0 || s.queue[len(s.queue)-1].to != to {
		s.queue = append(s.queue, piece{to: to})
	}
	last := &s.queue[len(s.queue)-1]
	last.text = append(last.text, text...)
	s.size += len(text)
	if !s.writing {
		s.writing = true
		go s.empty()
	}
}

func (s *Spool) tellOfLoss() {
	if s.lost == 0 {
		return
	}
	to, text := s.notice(s.lost)
	s.lost = 0
	s.push(to, text)
}

func (s *Spool) empty() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queue) > 0 {
		next := s.queue[0]
		s.queue[0] = piece{}
		s.queue = s.queue[1:]

		s.mu.Unlock()
		_, err := next.to.Write(next.text)
		time.Sleep(gathering)
		s.mu.Lock()

		s.size -= len(next.text)
		if err != nil {
			s.err = err
		}
	}
	s.writing = false
	s.changed.Broadcast()
}

// Flush waits until all is written, and returns the last error of a writer.
func (s *Spool) Flush() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tellOfLoss()
	for s.writing {
		s.changed.Wait()
	}
	return s.err
}
