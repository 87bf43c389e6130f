package cli

import (
	"errors"
	"io"
	"runtime"
	"sync"
	"sync/atomic"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/trace"
)

// batchSize is large enough that handing a batch on costs nothing, and small enough to stay in a cache.
const batchSize = 256

// conveyor takes a log's entries through analysis to text, on every core and in their order.
// The caller reads, one goroutine analyses, several put into words, and one writes.
// A fixed number of batches goes round, so memory is bounded and nothing is allocated for a frame.
type conveyor struct {
	cfg     diagnose.Config
	word    wording
	filling *batch

	free, toAnalyse, toWord, toWrite chan *batch
	stages                           sync.WaitGroup

	failed atomic.Bool
	// These may be read after close.
	err     error
	misfits int // entries that are noise, or do not fit the field sizes
}

// wording appends an entry's text.
type wording func(b []byte, e *trace.Entry, findings []diagnose.Finding) []byte

type batch struct {
	count    int
	entries  [batchSize]trace.Entry
	asdus    [batchSize]asdu.ASDU
	raised   [batchSize]int // how many findings each entry has
	findings []diagnose.Finding
	text     []byte
	worded   chan struct{}
}

func startConveyor(cfg diagnose.Config, word wording, out io.Writer) *conveyor {
	const mostWorders = 6 // the analysis cannot feed more

	worders := min(runtime.GOMAXPROCS(0), mostWorders)
	batches := 2*worders + 4
	c := &conveyor{
		cfg:       cfg,
		word:      word,
		free:      make(chan *batch, batches),
		toAnalyse: make(chan *batch, batches),
		toWord:    make(chan *batch, batches),
		toWrite:   make(chan *batch, batches),
	}
	for range batches {
		c.free <- &batch{worded: make(chan struct{}, 1)}
	}

	c.stages.Go(c.analyse)
	for range worders {
		c.stages.Go(c.putIntoWords)
	}
	c.stages.Go(func() { c.write(out) })
	return c
}

// add copies an entry.
func (c *conveyor) add(e *trace.Entry) {
	if c.filling == nil {
		c.filling = <-c.free
	}
	b := c.filling
	b.entries[b.count] = *e
	c.cfg.Format.DecodeAhead(&b.entries[b.count], &b.asdus[b.count])
	b.count++
	if b.count == batchSize {
		c.dispatch()
	}
}

// dispatch sends on what has been added, without waiting for a whole batch.
func (c *conveyor) dispatch() {
	if c.filling != nil {
		c.toAnalyse <- c.filling
		c.filling = nil
	}
}

// hasFailed reports that the output takes no more.
func (c *conveyor) hasFailed() bool { return c.failed.Load() }

// close waits until all is written.
func (c *conveyor) close() error {
	c.dispatch()
	close(c.toAnalyse)
	c.stages.Wait()
	return c.err
}

func (c *conveyor) analyse() {
	defer close(c.toWord)
	defer close(c.toWrite)

	analyzer := diagnose.New(c.cfg)
	for b := range c.toAnalyse {
		b.findings = b.findings[:0]
		for i := range b.count {
			e := &b.entries[i]
			findings := analyzer.See(e)
			b.findings = append(b.findings, findings...)
			b.raised[i] = len(findings)
			if e.Has(trace.Noise) || errors.Is(e.Err, asdu.ErrLength) {
				c.misfits++
			}
		}
		c.toWrite <- b
		c.toWord <- b
	}
}

func (c *conveyor) putIntoWords() {
	for b := range c.toWord {
		b.text = b.text[:0]
		findings := b.findings
		for i := range b.count {
			b.text = c.word(b.text, &b.entries[i], findings[:b.raised[i]])
			findings = findings[b.raised[i]:]
		}
		b.worded <- struct{}{}
	}
}

func (c *conveyor) write(out io.Writer) {
	for b := range c.toWrite {
		<-b.worded
		if c.err == nil {
			_, c.err = out.Write(b.text)
			c.failed.Store(c.err != nil)
		}
		b.count = 0
		c.free <- b
	}
}
