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

// usualLine is the room that is reckoned for a line which is not yet worded.
const usualLine = 128

// piece is what one write takes: its text, and then the lines that are still to be worded.
type piece struct {
	to    io.Writer
	text  []byte
	later []func([]byte) []byte
	size  int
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
	if !s.hasRoom(len(text)) {
		s.lost += bytes.Count(text, []byte("\n"))
		return
	}
	s.push(to, text)
}

// OfferLater is Offer for some lines that word will append, on the spool's goroutine.
func (s *Spool) OfferLater(to io.Writer, lines int, word func([]byte) []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.hasRoom(lines * usualLine) {
		s.lost += lines
		return
	}
	s.tellOfLoss()
	if len(s.queue) == 0 || s.last().to != to {
		s.queue = append(s.queue, piece{to: to})
	}
	s.last().later = append(s.last().later, word)
	s.grow(lines * usualLine)
}

// hasRoom lets the queue half empty after an overflow, so that one gap is not torn into many.
func (s *Spool) hasRoom(size int) bool {
	room := s.limit - s.size
	return size <= room && (s.lost == 0 || room >= s.limit/2)
}

// Keep queues text even beyond the limit. It is for the few lines that must not be lost.
func (s *Spool) Keep(to io.Writer, text []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.push(to, text)
}

func (s *Spool) push(to io.Writer, text []byte) {
	s.tellOfLoss()
	if len(s.queue) == 0 || s.last().to != to || s.last().later != nil {
		s.queue = append(s.queue, piece{to: to})
	}
	s.last().text = append(s.last().text, text...)
	s.grow(len(text))
}

func (s *Spool) last() *piece { return &s.queue[len(s.queue)-1] }

// grow counts what the last piece has got, and sees that it is written.
func (s *Spool) grow(size int) {
	s.last().size += size
	s.size += size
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
		var next []piece
		for len(s.queue) > 0 && (next == nil || s.queue[0].to == next[0].to) {
			next = append(next, s.queue[0])
			s.queue[0] = piece{}
			s.queue = s.queue[1:]
		}

		s.mu.Unlock()
		size, err := write(next)
		time.Sleep(gathering)
		s.mu.Lock()

		s.size -= size
		if err != nil {
			s.err = err
		}
	}
	s.writing = false
	s.changed.Broadcast()
}

// write takes pieces for one writer, and returns the room that they had.
func write(pieces []piece) (size int, err error) {
	for _, p := range pieces {
		size += p.size
	}
	text := make([]byte, 0, size)
	for _, p := range pieces {
		text = append(text, p.text...)
		for _, word := range p.later {
			text = word(text)
		}
	}
	_, err = pieces[0].to.Write(text)
	return size, err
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
