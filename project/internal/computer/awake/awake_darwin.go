package awake

import (
	"os"
	"os/exec"
	"strconv"
)

// ask starts the system's own helper, which also ends if this program is killed.
func ask() (release func(), err error) {
	helper := exec.Command("/usr/bin/caffeinate", "-i", "-w", strconv.Itoa(os.Getpid()))
	err = helper.Start()
	if err != nil {
		return nil, err
	}
	return func() {
		_ = helper.Process.Kill()
		_ = helper.Wait()
	}, nil
}
