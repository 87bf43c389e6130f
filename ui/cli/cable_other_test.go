//go:build !linux

package cli

import (
	"io"
	"net"
	"os"
	"sync/atomic"
	"testing"
)

func terminal(t testing.TB) (*os.File, string) {
	t.Skip("it needs a pseudo-terminal")
	return nil, ""
}

// cable stands for two serial servers with a cable between them. Each tape gets what the port of its position sends.
func cable(t testing.TB, fromA, fromB io.Writer) (a, b string) {
	nearA, farA := net.Pipe()
	nearB, farB := net.Pipe()
	t.Cleanup(func() {
		_ = farA.Close()
		_ = farB.Close()
	})
	go func() { _, _ = io.Copy(io.MultiWriter(fromA, farB), farA) }()
	go func() { _, _ = io.Copy(io.MultiWriter(fromB, farA), farB) }()
	return serialServer(t, nearA), serialServer(t, nearB)
}

// serialServer joins its latest client to a line, and returns its address.
func serialServer(t testing.TB, line net.Conn) string {
	listener := listen(t)
	var client atomic.Pointer[net.Conn]
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			client.Store(&conn)
			go func() {
				_, _ = io.Copy(line, conn)
				_ = conn.Close()
			}()
		}
	}()
	go func() {
		octets := make([]byte, 4096)
		for {
			n, err := line.Read(octets)
			if err != nil {
				return
			}
			if conn := client.Load(); conn != nil {
				_, _ = (*conn).Write(octets[:n]) // lost, if it has gone
			}
		}
	}()
	return "tcp://" + listener.Addr().String()
}
