package sequence

import (
	"testing"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
)

var numberedBreaker = []point.Point{
	{IOA: 3001, Type: 31, Name: "52", States: "EIN/AUS"},
	{IOA: 6001, Type: 46, Name: "52"},
	{IOA: 52, Type: 46, Name: "Heater"},
}

func lineOf(text string) *Line {
	s := settings.Default()
	return Compile(text, s, s.List(numberedBreaker)).Lines[0]
}

func TestAWordInQuotesIsAName(t *testing.T) {
	for text, want := range map[string]asdu.IOA{
		`command 46 "52" on`:                  6001,
		`command --qualifier 1 46 "52" on`:    6001,
		`refused command --ca 1 46 “52” "on"`: 6001,
		`command "46" 0x34 on`:                52,
	} {
		l := lineOf(text)
		fixture.Must(t, l.Err)
		fixture.Equal(t, l.Resolved.(master.Command).Point.IOA, want)
		fixture.Equal(t, lineOf(l.String()).Resolved, l.Resolved)
	}
	fixture.Equal(t, lineOf(`expect "52" aus`).Wanted.Point.IOA, 3001)
	fixture.Refused(t, lineOf(`command 46 "6001" on`).Err, "write an address without quotes")
}

func TestAnAddressThatIsAlsoANameIsRefused(t *testing.T) {
	fixture.Refused(t, lineOf("command 46 52 on").Err, `write "52" for the point of that name, which is at 6001, or 0x34`)
	fixture.Refused(t, lineOf("expect 52 on").Err, "two meanings")
}

func TestAPointIsWrittenSoThatItIsNoOthersName(t *testing.T) {
	list := settings.Default().List(numberedBreaker)
	word, _ := NewNames(list, 1).Word(point.Point{CA: 1, IOA: 52, Type: 45})
	fixture.Equal(t, word, "0x34")
}

func TestALeadingZeroDoesNotMakeANumberOctal(t *testing.T) {
	l := lineOf("command 46 6001 on --ca 010 --qualifier 010")
	fixture.Equal(t, l.Station, 10)
	fixture.Equal(t, l.Request.Qualifier, 10)
	fixture.Equal(t, lineOf("interrogate --group 010").Request.Group, 10)
	fixture.Equal(t, lineOf("get 1 --name 010").Request.NOF, 10)
}

func TestCommonAddressZeroIsNotTakenForTheFirstStations(t *testing.T) {
	fixture.Refused(t, lineOf("command 46 6001 on --ca 0").Err, "only the first station")
}

func TestAThousandsCommaIsRefusedInEachNumber(t *testing.T) {
	for _, text := range []string{"command 50 7 1,000", "wait 1,000s"} {
		fixture.Refused(t, lineOf(text).Err, "two meanings")
	}
	fixture.Refused(t, lineOf("expect 7 5 --tolerance 1,000").Err, "no tolerance")
}
