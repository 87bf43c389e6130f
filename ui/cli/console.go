package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"probe101/project"
)

// consoleQueue is how many octets may wait for a reader who has stopped, as a pager does.
const consoleQueue = 16 << 20

const wipeLine = "\r\x1b[K"

// unhindered runs work with a queue in front of the console, so that a line never waits for it.
func (a *app) unhindered(work func() error) error {
	if a.spool != nil {
		return work()
	}
	a.spool = project.NewSpool(consoleQueue, func(lost int) (io.Writer, []byte) {
		return a.Err, fmt.Appendf(nil, "Warning: %d lines were not printed, as nothing read them in time. The project has all their frames.\n", lost)
	})
	err := work()
	if unwritten := a.spool.Flush(); unwritten != nil {
		a.unwritten = unwritten
	}
	a.spool = nil
	return err
}

// put needs the lock. Text that is not vital is left out if the queue is full.
func (a *app) put(w io.Writer, text []byte, vital bool) {
	switch {
	case a.spool == nil:
		if _, err := w.Write(text); err != nil {
			a.unwritten = err
		}
	case vital:
		a.spool.Keep(w, text)
	default:
		a.spool.Offer(w, text)
	}
}

// show prints after wiping a progress line.
func (a *app) show(w io.Writer, text []byte, vital bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.pending {
		a.put(a.Err, []byte(wipeLine), vital)
		a.pending = false
	}
	a.put(w, text, vital)
}

// write prints what must not be lost, and stream what a line brings for as long as it runs.
func (a *app) write(w io.Writer, text []byte)  { a.show(w, text, true) }
func (a *app) stream(w io.Writer, text []byte) { a.show(w, text, false) }

// say gives a message on standard error.
func (a *app) say(format string, args ...any) {
	a.write(a.Err, fmt.Appendf(nil, format+"\n", args...))
}

// print gives a result on standard output.
func (a *app) print(format string, args ...any) {
	a.write(a.Out, fmt.Appendf(nil, format+"\n", args...))
}

// emit prints a result as JSON or as text.
func emit[T any](a *app, v T, format string, args ...any) {
	if !a.json {
		a.print(format, args...)
		return
	}
	text, _ := json.Marshal(v) // our own structs, with finite numbers
	a.print("%s", text)
}

// showProgress keeps one line up to date on a terminal, and elsewhere adds one every few seconds.
func (a *app) showProgress(text string) {
	const terminalWidth = 79
	a.mu.Lock()
	defer a.mu.Unlock()
	since := time.Since(a.progress)
	switch {
	case a.progress.IsZero(): // a job that is over in a moment shows none
	case a.Terminal && since > 200*time.Millisecond:
		a.put(a.Err, []byte(wipeLine+text[:min(len(text), terminalWidth)]), false)
		a.pending = true
	case since > 2*time.Second:
		a.put(a.Err, []byte(text+"\n"), false)
	default:
		return
	}
	a.progress = time.Now()
}

func (a *app) percent(done, total int) {
	a.showProgress(fmt.Sprintf("%d %%", 100*int64(done)/int64(max(1, total))))
}

// confirm is the command line's lock: --yes, or a yes typed on a terminal.
func (a *app) confirm(what string) error {
	if !a.yes && !a.Terminal {
		return fmt.Errorf("%q changes the station, so it needs --yes; nothing was sent", what)
	}
	return a.confirmWith(what + "\nThis changes the station. Type yes to send it: ")
}

func (a *app) confirmWith(prompt string) error {
	if !a.yes && !a.askYes(context.Background(), prompt) {
		return errors.New("not confirmed; nothing was sent")
	}
	return nil
}

// askYes reads one line of input. Its end is a no, and so is the end of ctx.
func (a *app) askYes(ctx context.Context, prompt string) bool {
	a.write(a.Err, []byte(prompt))
	if a.answers == nil {
		a.answers = bufio.NewReader(a.In)
	}

	typed := make(chan string, 1)
	go func() {
		line, _ := a.answers.ReadString('\n') // what was read before an error still counts
		typed <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case answer := <-typed:
		return answer == "yes" || answer == "y"
	case <-ctx.Done():
		return false
	}
}
