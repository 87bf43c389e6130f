package cli

import (
	"os"
	"testing"

	"probe101/project"
)

func TestAStateIsSentAsItsNumberSays(t *testing.T) {
	amongFieldCases(t)
	says(t, "points import states-labelled.csv --project job.p101", 0, `"0=OPEN" is read as OFF`)

	line := " --port demo --project job.p101"
	says(t, "master command 46 600 0=OPEN"+line, 2, "Breaker control: OPEN, which sends OFF (1) to 1/600")
	says(t, "master command 46 601 on"+line, 2, "Heater control: ON, which sends ON (2) to 1/601")
}

func TestAPortDropsTheProjectsStandby(t *testing.T) {
	workplace(t, "list.csv", networkList)
	site := listen(t)
	bench := listen(t)
	must(t, bench.Close())

	says(t, "points import list.csv --project job.p101 --protocol 104 --port tcp://127.0.0.1:1 --port2 tcp://"+site.Addr().String(), 0)
	says(t, "master command 46 100002 on --yes --project job.p101 --port tcp://"+bench.Addr().String(), 3, "is not used", "refused")
}

func TestTheCommandLineRefusesAnAddressThatIsAName(t *testing.T) {
	workplace(t, "list.csv", "ioa,type,name\n6001,46,52\n")
	says(t, "points import list.csv --project job.p101", 0)
	says(t, "master command 46 52 on --yes --port demo --project job.p101", 2, "two meanings", "6001", "0x34")
}

func TestASequenceReplacesNoFileUnasked(t *testing.T) {
	workplace(t, "get.seq", "get 30000 -o notes.txt\n", "notes.txt", "mine")
	says(t, "run get.seq --port demo", 2, "needs --yes", "into notes.txt", "REPLACING")

	kept, err := os.ReadFile("notes.txt")
	must(t, err)
	if string(kept) != "mine" {
		t.Errorf("the file holds %q", kept)
	}
}

func TestAStoredSequenceWritesNoFileUnasked(t *testing.T) {
	workplace(t)
	p, err := project.Create("job.p101", project.DefaultSettings())
	must(t, err)
	_, err = p.SaveSequence(project.Sequence{Name: "theirs", Text: "get 30000 -o new.txt", FromFile: true})
	must(t, err)
	must(t, p.Close())

	says(t, "run theirs --port demo --project job.p101", 2, "write files", "into new.txt")
}
