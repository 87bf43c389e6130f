package line104

import (
	"net"
	"testing"
	"testing/synctest"
)

func TestAPeerThatFloodsWaitsUntilTheLineHasTakenItsOctets(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ours, theirs := net.Pipe()
		s := newSocket(ours)
		arrivals := make(chan arrival, mostArrivals)
		stopped := make(chan struct{})
		go s.readAll(arrivals, stopped)
		go func() {
			_, _ = theirs.Write(make([]byte, mostArrivals*readSize))
			_ = theirs.Close()
		}()

		for range 2 {
			synctest.Wait()
			if len(arrivals) != 1 {
				t.Fatalf("%d reads wait", len(arrivals))
			}
			s.taken(len((<-arrivals).octets))
		}
		close(stopped)
	})
}
