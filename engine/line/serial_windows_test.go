package line

import (
	"strings"
	"testing"

	"golang.org/x/sys/windows"
)

func TestTheErrorsOfWindowsDriversAreExplained(t *testing.T) {
	for err, want := range map[error]string{
		windows.ERROR_SHARING_VIOLATION: "is busy",
		windows.ERROR_GEN_FAILURE:       "check its driver",
		windows.ERROR_PATH_NOT_FOUND:    "does not exist",
	} {
		if got := explain(err, Config{}); !strings.Contains(got.String(), want) {
			t.Errorf("%v: %s", err, got)
		}
	}
}
