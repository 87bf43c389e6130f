package bridge

import (
	"context"
	"slices"
	"sync"
	"time"
)

// queue runs work at its time, on a goroutine of its own. So neither line ever waits for the other.
type queue struct {
	news chan struct{}

	mu      sync.Mutex
	waiting []work // the earliest first
}

type work struct {
	due time.Time
	do  func()
}

func newQueue() *queue { return &queue{news: make(chan struct{}, 1)} }

func (q *queue) after(d time.Duration, do func()) { q.at(time.Now().Add(d), do) }

// at keeps the order of work that is due at one time.
func (q *queue) at(due time.Time, do func()) {
	q.mu.Lock()
	position := len(q.waiting)
	for position > 0 && q.waiting[position-1].due.After(due) {
		position--
	}
	q.waiting = slices.Insert(q.waiting, position, work{due: due, do: do})
	q.mu.Unlock()

	select {
	case q.news <- struct{}{}:
	default:
	}
}

func (q *queue) run(ctx context.Context) {
	for ctx.Err() == nil {
		do, wait := q.next()
		if do != nil {
			do()
			continue
		}

		select {
		case <-q.news:
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
}

// next returns work that is due, or else how long to wait.
func (q *queue) next() (do func(), wait time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting) == 0 {
		return nil, time.Hour
	}
	if wait := time.Until(q.waiting[0].due); wait > 0 {
		return nil, wait
	}

	do = q.waiting[0].do
	q.waiting = q.waiting[1:]
	return do, 0
}

func (q *queue) length() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.waiting)
}
