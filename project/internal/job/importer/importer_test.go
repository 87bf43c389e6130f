package importer

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/demoproject"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/traffic/session"
	"probe101/project/internal/workspace"
)

const exchange = "2026-03-14 09:26:53.000 TX " + fixture.Poll + "\n2026-03-14 09:26:53.020 RX " + fixture.BreakerOpens + "\n"

func storeLog(ctx context.Context, t *testing.T, text string) (*workspace.Workspace, error) {
	t.Helper()
	at, err := workspace.Open(fixture.Store(t))
	fixture.Must(t, err)
	path := filepath.Join(t.TempDir(), "line.log")
	fixture.Must(t, os.WriteFile(path, []byte(text), 0o600))
	_, _, err = Store(ctx, at, Log{Path: path, Settings: settings.Default()})
	return at, err
}

func sessionsOf(t *testing.T, at *workspace.Workspace) []session.Info {
	t.Helper()
	all, err := session.List(at.Store)
	fixture.Must(t, err)
	return all
}

func TestALogBecomesASessionOfItsName(t *testing.T) {
	at, err := storeLog(t.Context(), t, exchange)
	fixture.Must(t, err)
	info := sessionsOf(t, at)[0]
	fixture.Equal(t, info.Title(), "line.log, 2026-03-14 09:26")
	fixture.Equal(t, info.Frames(), 2)
}

func TestACancelledImportLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	at, err := storeLog(ctx, t, strings.Repeat(fixture.Poll+"\n", batchSize))
	fixture.Refused(t, err, "canceled")
	fixture.Equal(t, len(sessionsOf(t, at)), 0)
}

func TestDecodingAgainLeavesTheOriginal(t *testing.T) {
	at, err := storeLog(t.Context(), t, exchange)
	fixture.Must(t, err)
	original := sessionsOf(t, at)[0]
	wider := settings.Default()
	wider.IOASize = 3

	_, err = DecodeAgain(t.Context(), at, original, wider, nil)
	fixture.Must(t, err)
	all := sessionsOf(t, at)
	fixture.Equal(t, all[0], original)
	fixture.Equal(t, all[1].Frames(), 2)
	fixture.Equal(t, all[1].Faults, 1)
}

func TestAPreviewShowsNoMoreThanIsAskedFor(t *testing.T) {
	preview, err := Look(strings.NewReader(exchange), trace.Options{})
	fixture.Must(t, err)
	fixture.Equal(t, len(preview.Entries(settings.Default(), 1)), 1)
}

func TestAnImportIsMarkedUntilItHasEnded(t *testing.T) {
	at := demoproject.Open(t, fixture.Store(t))
	path := filepath.Join(t.TempDir(), "long.log")
	fixture.Must(t, os.WriteFile(path, []byte(strings.Repeat("10 5B 01 5C 16\n", batchSize+1)), 0o600))
	name := func() string {
		sessions, err := at.Store.Sessions()
		fixture.Must(t, err)
		return sessions[0].Name
	}

	var meanwhile string
	_, _, err := Store(t.Context(), at, Log{Path: path, Settings: settings.Default(), Progress: func(int, int) { meanwhile = name() }})
	fixture.Must(t, err)
	fixture.Contains(t, meanwhile, "INCOMPLETE")
	fixture.Equal(t, name(), "long.log")
}

func TestAMistypedFrameAfterSomeCommitsLeavesNothing(t *testing.T) {
	at, err := storeLog(t.Context(), t, strings.Repeat(fixture.Poll+"\n", 5*batchSize)+"10 4G 01 4A 16\n")
	fixture.Refused(t, err, "4G")
	fixture.Equal(t, len(sessionsOf(t, at)), 0)
}

func TestAnImportStoresTheMarksThatTheWholeAnalysisGives(t *testing.T) {
	everyType, err := os.ReadFile("../../../../engine/trace/testdata/frames/link1-cot1-ca1-ioa2.hex")
	fixture.Must(t, err)
	at, err := storeLog(t.Context(), t, strings.Repeat(string(everyType), 3))
	fixture.Must(t, err)
	info := sessionsOf(t, at)[0]
	stored, err := at.Store.Frames(info.ID, 0, info.End, 0)
	fixture.Must(t, err)

	opened, err := session.Open(at.Source(), info)
	fixture.Must(t, err)
	var faulty int
	fixture.Must(t, opened.Replay(t.Context(), func(e *trace.Entry, _ []diagnose.Finding) error {
		fixture.Equal(t, stored[e.Index].Marks, e.Marks&^trace.Inferred)
		if e.Has(trace.Faulty) {
			faulty++
		}
		return nil
	}))
	fixture.Equal(t, faulty > 0, true)
}
