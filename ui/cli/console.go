package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"probe101/project"
	"probe101/ui/internal/say"
)

// consoleQueue is how many octets may wait for a reader who has stopped, as a pager does.
const consoleQueue = 16 << 20

const wipeLine = "\r\x1b[K"

// console is how a command prints and asks.
type console struct {
	Environment
	json     bool
	yes      bool
	language say.Tag       // of the window and of a report, if one was named
	answers  *bufio.Reader // of In, once a question has been put

	mu        sync.Mutex     // the line's goroutine prints too
	progress  time.Time      // when the last progress was shown
	lastStage string         // that got a line of its own
	pending   bool           // it has no line end yet
	spool     *project.Spool // while a line is open
	unwritten error          // why some output was lost
}

// unhindered runs work with a queue in front of the console, so that a line never waits for it.
func (con *console) unhindered(work func() error) error {
	if con.spool != nil {
		return work()
	}
	con.spool = project.NewSpool(consoleQueue, func(lost int) (io.Writer, []byte) {
		return con.Err, fmt.Appendf(nil, "Warning: %d lines were not printed, as nothing read them in time. The project has all their frames.\n", lost)
	})
	err := work()
	if unwritten := con.spool.Flush(); unwritten != nil {
		con.unwritten = unwritten
	}
	con.spool = nil
	return err
}

// put needs the lock. Text that is not vital is left out if the queue is full.
func (con *console) put(w io.Writer, text []byte, vital bool) {
	switch {
	case con.spool == nil:
		if _, err := w.Write(text); err != nil {
			con.unwritten = err
		}
	case vital:
		con.spool.Keep(w, text)
	default:
		con.spool.Offer(w, text)
	}
}

// show prints after wiping a progress line.
func (con *console) show(w io.Writer, text []byte, vital bool) {
	con.mu.Lock()
	defer con.mu.Unlock()
	if con.pending {
		con.put(con.Err, []byte(wipeLine), vital)
		con.pending = false
	}
	con.put(w, text, vital)
}

// write prints what must not be lost, and stream what a line brings for as long as it runs.
func (con *console) write(w io.Writer, text []byte)  { con.show(w, text, true) }
func (con *console) stream(w io.Writer, text []byte) { con.show(w, text, false) }

// streamLater is stream for some lines of standard output that are worded off the line's goroutine.
func (con *console) streamLater(lines int, word func([]byte) []byte) {
	con.mu.Lock()
	canWait := con.spool != nil && !con.pending
	if canWait {
		con.spool.OfferLater(con.Out, lines, word)
	}
	con.mu.Unlock()

	if !canWait {
		con.stream(con.Out, word(nil))
	}
}

// say gives a message on standard error.
func (con *console) say(format string, args ...any) {
	con.write(con.Err, fmt.Appendf(nil, format+"\n", args...))
}

// print gives a result on standard output.
func (con *console) print(format string, args ...any) {
	con.write(con.Out, fmt.Appendf(nil, format+"\n", args...))
}

// emit prints a result as JSON or as text.
func emit[T any](con *console, v T, format string, args ...any) {
	if !con.json {
		con.print(format, args...)
		return
	}
	text, _ := json.Marshal(v) // our own structs, with finite numbers
	con.print("%s", text)
}

// showProgress keeps one line up to date on a terminal, and elsewhere adds one every few seconds.
func (con *console) showProgress(text string) {
	const terminalWidth = 79
	con.mu.Lock()
	defer con.mu.Unlock()
	since := time.Since(con.progress)
	switch {
	case con.progress.IsZero(): // a job that is over in a moment shows none
	case con.Terminal && since > 200*time.Millisecond:
		con.put(con.Err, []byte(wipeLine+text[:min(len(text), terminalWidth)]), false)
		con.pending = true
	case since > 2*time.Second && text != con.lastStage:
		con.lastStage = text
		con.put(con.Err, []byte(text+"\n"), false)
	default:
		return
	}
	con.progress = time.Now()
}

func (con *console) percent(done, total int) {
	con.showProgress(fmt.Sprintf("%d %%", 100*int64(done)/int64(max(1, total))))
}

// confirm is the command line's lock: --yes, or a yes typed on a terminal.
func (con *console) confirm(what string) error {
	if !con.yes && !con.Terminal {
		return fmt.Errorf("%q changes the station, so it needs --yes; nothing was sent", what)
	}
	return con.confirmWith(what + "\nThis changes the station. Type yes to send it: ")
}

func (con *console) confirmWith(prompt string) error {
	if !con.yes && !con.askYes(context.Background(), prompt) {
		return errors.New("not confirmed; nothing was sent")
	}
	return nil
}

// askYes reads one line of input. Its end is a no, and so is the end of ctx.
func (con *console) askYes(ctx context.Context, prompt string) bool {
	con.write(con.Err, []byte(prompt))
	if con.answers == nil {
		con.answers = bufio.NewReader(con.In)
	}

	typed := make(chan string, 1)
	go func() {
		line, _ := con.answers.ReadString('\n') // what was read before an error still counts
		typed <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case answer := <-typed:
		return answer == "yes" || answer == "y"
	case <-ctx.Done():
		return false
	}
}

func (con *console) sayAll(kind string, texts []string) {
	const mostShown = 50
	for _, text := range texts[:min(len(texts), mostShown)] {
		con.say("%s: %s", kind, text)
	}
	if len(texts) > mostShown {
		con.say("… and %d more.", len(texts)-mostShown)
	}
}
