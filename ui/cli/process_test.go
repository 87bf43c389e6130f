package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"probe101/engine/asdu"
)

const asProgram = "PROBE101_TEST_PROGRAM"

// TestMain lets the test binary stand in for the program.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		os.Exit(Run(os.Args[1:], System(noWindow)))
	}
	os.Exit(m.Run())
}

func noWindow(string, bool) error { return errors.ErrUnsupported }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workplace gives the test a folder of its own, with the given files as name and content.
func workplace(t testing.TB, files ...string) {
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		must(t, os.WriteFile(files[i], []byte(files[i+1]), 0o600))
	}
}

func runWith(ctx context.Context, input, line string) (code int, output string) {
	var out bytes.Buffer
	code = Run(strings.Fields(line), Environment{Context: ctx, In: strings.NewReader(input), Out: &out, Err: &out, Window: noWindow})
	return code, out.String()
}

// expect runs a command line, and checks its exit status and a part of its output.
func expect(t testing.TB, line string, status int, part string) string {
	t.Helper()
	code, output := runWith(t.Context(), "", line)
	if code != status || !strings.Contains(output, part) {
		t.Errorf("%s: exit %d, want %d with %q:\n%s", line, code, status, part, output)
	}
	return output
}

// process starts the program. It is killed at the end of the test.
func process(t testing.TB, line string) *exec.Cmd {
	return start(t, program(t, line))
}

// program is a command line that has not been started.
func program(t testing.TB, line string) *exec.Cmd {
	self, err := os.Executable()
	must(t, err)
	c := exec.Command(self, strings.Fields(line)...)
	c.Env = append(os.Environ(), asProgram+"=1")
	return c
}

func start(t testing.TB, c *exec.Cmd) *exec.Cmd {
	must(t, c.Start())
	t.Cleanup(func() { _, _ = c.Process.Kill(), c.Wait() })
	return c
}

// tape keeps the octets that pass.
type tape struct {
	mu     sync.Mutex
	octets []byte
}

func (p *tape) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.octets = append(p.octets, b...)
	return len(b), nil
}

func (p *tape) played() []byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	return bytes.Clone(p.octets)
}

func pointList(singles, floats int) string {
	var list strings.Builder
	list.WriteString("ioa,type,name\n")
	for i := range singles + floats {
		t := asdu.Float
		if i < singles {
			t = asdu.SinglePoint
		}
		fmt.Fprintf(&list, "%d,%d,Point %d\n", i+1, t, i)
	}
	return list.String()
}
