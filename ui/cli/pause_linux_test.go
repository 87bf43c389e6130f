package cli

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// standStill stops a process for longer than the shortest pause.
func standStill(t *testing.T, c *exec.Cmd) {
	must(t, c.Process.Signal(syscall.SIGSTOP))
	time.Sleep(2500 * time.Millisecond)
	must(t, c.Process.Signal(syscall.SIGCONT))
}

// pausedCommand sends a command to a station that answers by rote until the command has come, and is then silent.
// It returns the exit status, and all that the station got after that.
func pausedCommand(t *testing.T, flags string, answers map[string]string, command string) (status int, later string) {
	workplace(t)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer func() { _ = listener.Close() }()

	c := process(t, fmt.Sprintf("master command 46 6001 on --yes --project p.p101 --port tcp://%s %s", listener.Addr(), flags))
	conn, err := listener.Accept()
	must(t, err)
	defer func() { _ = conn.Close() }()

	buffer := make([]byte, 256)
	for frame := ""; !strings.Contains(frame, command); {
		n, err := conn.Read(buffer)
		must(t, err)
		frame = fmt.Sprintf("%X", buffer[:n])
		var answer []byte
		_, _ = fmt.Sscanf(answers[frame], "%X", &answer) // a frame that is not listed gets none
		_, _ = conn.Write(answer)
	}

	standStill(t, c)
	rest, _ := io.ReadAll(conn) // it may end with a reset
	_ = c.Wait()
	return c.ProcessState.ExitCode(), fmt.Sprintf("%X", rest)
}

func checkPausedCommand(t *testing.T, flags string, answers map[string]string, command string) {
	status, later := pausedCommand(t, flags, answers, command)
	if status != 3 || strings.Contains(later, command) {
		t.Errorf("exit %d, and after the pause came %s", status, later)
	}

	expect(t, "export p.p101 --what commands -o commands.csv", 0, "")
	expect(t, "export p.p101 --what findings -o findings.csv", 0, "")
	findings := contentOf(t, "findings.csv")
	if !strings.Contains(findings, "computer-paused") || strings.Count(findings, "\n") != 2 {
		t.Error(findings)
	}
	if commands := contentOf(t, "commands.csv"); !strings.Contains(commands, "this computer stood still") {
		t.Error(commands)
	}
}

func TestACommandOver101IsUnknownAfterAPauseAndNotRepeated(t *testing.T) {
	answers := map[string]string{"1049014A16": "100B010C16", "1040014116": "E5", "107A017B16": "E5", "105A015B16": "E5", "107B017C16": "E5", "105B015C16": "E5"}
	checkPausedCommand(t, "--timeout 2s", answers, "2E0106017117")
}

func TestACommandOver104IsUnknownAfterAPauseAndNotRepeated(t *testing.T) {
	checkPausedCommand(t, "--protocol 104 --t1 2s --t2 1s", map[string]string{"680407000000": "68040B000000"}, "2E01060001007117")
}

func TestAGatewaysCaseIsRunAgainAfterAPause(t *testing.T) {
	workplace(t, "map.csv", "ioa,type,name,field_ioa\n10201,30,Trip,1001\n")
	c := program(t, demoGateway+"--map map.csv --within 1s --project job.p101")
	var results strings.Builder
	c.Stdout = &results
	progress, err := c.StderrPipe()
	must(t, err)
	start(t, c)

	var said string
	var hasPaused bool
	for lines := bufio.NewScanner(progress); lines.Scan(); {
		said = lines.Text()
		if !hasPaused && strings.Contains(said, "the test has cut this line") {
			hasPaused = true
			standStill(t, c)
		}
	}
	_ = c.Wait() // only the one case is judged here

	if !hasPaused || !regexp.MustCompile(`PASS +Events wait while`).MatchString(results.String()) {
		t.Errorf("paused %t\n%s%s", hasPaused, &results, said)
	}
}

func contentOf(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}
