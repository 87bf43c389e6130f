package message

import (
	"fmt"
	"io"
	"math/rand/v2"
	"testing"
	"time"
)

func TestAppendfSaysWhatPackageFmtSays(t *testing.T) {
	pieces := []string{"Object ", "%s", "%s", "%d", "%d", "%q", "%v", "%%", "%3d", "%", "."}
	values := []any{"Q0", uint8(7), -12, 2.5, time.Minute, time.March, io.EOF, Text("open"), []byte("ab"), nil, (*time.Time)(nil)}
	random := rand.New(rand.NewPCG(1, 2))
	var plain int
	for range 20_000 {
		var format string
		for range random.IntN(4) {
			format += pieces[random.IntN(len(pieces))]
		}
		var args []any
		for range random.IntN(3) {
			args = append(args, values[random.IntN(len(values))])
		}

		want := "! " + fmt.Sprintf(format, args...)
		if got := string(Appendf([]byte("! "), Text(format), args...)); got != want {
			t.Fatalf("%q with %#v: got %q, want %q", format, args, got, want)
		}
		if _, isPlain := appendPlain(nil, format, args); isPlain && len(args) > 0 {
			plain++
		}
	}
	if plain == 0 {
		t.Error("no text took the plain way")
	}
}
