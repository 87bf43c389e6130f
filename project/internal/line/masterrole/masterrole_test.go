package masterrole

import (
	"testing"
	"time"

	"probe101/engine/master"
	"probe101/engine/transfer"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/filestore"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/traffic/recorder"
	"probe101/project/internal/traffic/session"
)

// stillLine runs each function at once, and carries no frames.
type stillLine struct{}

func (stillLine) Do(f func(time.Time)) bool {
	f(time.Now())
	return true
}

func engaged(t *testing.T) *Master {
	t.Helper()
	store := fixture.Store(t)
	plan := settings.Assume(settings.Default())
	r, err := recorder.Start(session.Source{Store: store, Plan: plan}, "", plan.Settings, time.Now())
	fixture.Must(t, err)

	o := New(Config{Plan: plan, Line: stillLine{}, Recorder: r, Files: filestore.Store{Store: store}})
	o.Engage([]settings.Station{plan.First()})
	return o
}

func TestNothingIsSentWithoutAMaster(t *testing.T) {
	r := New(Config{}).Start(master.Station{}, master.Interrogation{}).Wait(t.Context())
	fixture.Equal(t, r.Outcome, master.NotSent)
}

func TestCommandsAreLockedAtFirst(t *testing.T) {
	o := engaged(t)
	r := o.Start(o.Stations()[0], master.Reset{}).Report()
	fixture.Equal(t, r.Outcome, master.NotSent)
	fixture.Contains(t, r.Detail, "locked")
}

func TestADownloadThatCannotBeStoredFails(t *testing.T) {
	o := engaged(t)
	fixture.Must(t, o.cfg.Files.Store.Close())
	download, isDownload := o.Download(transfer.Entry{}, nil).(master.Download)
	if !isDownload {
		t.Fatal("it is no download")
	}
	fixture.Refused(t, download.Store(transfer.File{}), "cannot be written")
}

func TestATransferTellsItsRateAndTheTimeLeft(t *testing.T) {
	began := time.Now()
	r := master.Report{Moved: 1000, Size: 3000, Steps: []master.Step{{Stage: master.Confirmed, Time: began}}}
	fixture.Equal(t, TransferText(r, began.Add(2*time.Second)).String(), "1000 of 3000 octets, 500 octets/s, 4s left")
}
