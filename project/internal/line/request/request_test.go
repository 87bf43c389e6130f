package request

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
)

var awkwardWords = []string{"46", "6001", "on", "", "two words", `say "so"`, `C:\a b\c.bin`, "Ü", "−1,5", "-", "-x.bin", "--select", "--"}

func randomRequest(t *testing.T, random *rand.Rand) Request {
	t.Helper()
	word := func() string { return awkwardWords[random.IntN(len(awkwardWords))] }
	form := Forms[random.IntN(len(Forms))]
	r := Request{Verb: form.Verb}
	for _, arg := range strings.Fields(form.Args) {
		if !strings.HasPrefix(arg, "[") || random.IntN(2) == 0 {
			r.Args = append(r.Args, word())
		}
	}

	r.flags().VisitAll(func(f *pflag.Flag) {
		if random.IntN(2) == 0 {
			return
		}
		switch f.Value.Type() {
		case "bool":
			fixture.Must(t, f.Value.Set("true"))
		case "string":
			fixture.Must(t, f.Value.Set(word()))
		default:
			fixture.Must(t, f.Value.Set(strconv.Itoa(random.IntN(256))))
		}
	})
	return r
}

func expectRoundTrip(t *testing.T, r Request) {
	t.Helper()
	got, err := Parse(r.String())
	if err != nil || got.Verb != r.Verb || got.Options != r.Options || !slices.Equal(got.Args, r.Args) {
		t.Fatalf("%s: %v\ngot  %#v\nwant %#v", r, err, got, r)
	}
}

func TestARequestsTextReadsBackAsThatRequest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 101))
	for range 5000 {
		expectRoundTrip(t, randomRequest(t, random))
	}
}

func FuzzWhatParsesReadsBackTheSame(f *testing.F) {
	f.Add("command 50 6101 -1.5 --select --qualifier 2")
	f.Add(`get 30000 -o "a ""b"".bin"`)
	f.Add("put 30000 -- -x.bin")
	f.Add("send 64 01 06 01 00 00 14 --frame")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := Parse(text)
		if err == nil && len(r.String()) <= MaxText {
			expectRoundTrip(t, r)
		}
	})
}

func TestATextMayBeAsLongAsTheLimitAndNoLonger(t *testing.T) {
	longest := "send " + strings.Repeat("0", MaxText-len("send "))
	_, err := Parse(longest)
	fixture.Must(t, err)
	_, err = Parse(longest + "0")
	fixture.Refused(t, err, "at most 4096")
}

func resolveAt(t *testing.T, ca asdu.CA, text string) (master.Request, error) {
	t.Helper()
	r, err := Parse(text)
	fixture.Must(t, err)
	s := settings.Default()
	return r.Resolve(NewTarget(s, s.List(nil), ca))
}

func TestANegativeValueIsNoFlag(t *testing.T) {
	r, err := resolveAt(t, 1, "command 50 6101 -1.5")
	fixture.Must(t, err)
	c, _ := r.(master.Command)
	fixture.Equal(t, c.Value, -1.5)
}

func TestACommandCannotGoToAllStations(t *testing.T) {
	_, err := resolveAt(t, 255, "command 46 6001 on")
	fixture.Equal(t, err, ErrGlobal)
}

func TestAnObjectAddressMustFitItsField(t *testing.T) {
	_, err := resolveAt(t, 1, "read 65536")
	fixture.Refused(t, err, "above 65535")
}

func TestAMissingArgumentShowsTheUsage(t *testing.T) {
	_, err := Parse("command 46 6001")
	fixture.Refused(t, err, "write command TYPE IOA VALUE")
}
