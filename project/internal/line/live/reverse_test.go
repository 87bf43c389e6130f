package live_test

import (
	"testing"
	"testing/synctest"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/testing/mock"
	"probe101/storage"
)

func TestACommandInTheReverseDirectionIsOnFileBeforeItLeaves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var b mock.Bench
		onFile := make(chan int, 1)
		centre := &mock.Peer{OnASDU: func(a asdu.ASDU) {
			if a.Type.IsCommand() {
				stored, _ := b.Workspace.Store.Documents(b.Live.Info.ID, storage.Operations)
				onFile <- len(stored)
			}
		}}

		ours := mock.Settings(settings.Slave)
		ours.ReverseCA = 9
		b = centre.Connect(t, ours, nil)
		command := master.Command{Point: point.Point{CA: 9, IOA: 2, Type: asdu.SingleCommand}, Value: 1}
		b.Live.Start(b.Live.StationOf(9), command).Wait(t.Context())

		fixture.Equal(t, <-onFile, 1)
		fixture.Equal(t, len(b.Live.Operations()), 1)
		fixture.Equal(t, len(b.Recorded(t).Open(t).Operations()), 1)
	})
}
