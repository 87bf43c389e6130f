package line104

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"math/big"
	"net"
	"sync"
	"testing"
)

var rsaKey = sync.OnceValue(func() *rsa.PrivateKey {
	key, _ := rsa.GenerateKey(rand.Reader, 2048)
	return key
})

// selfSigned returns RSA credentials that trust only themselves.
func selfSigned(t *testing.T, c *x509.Certificate) Credentials {
	der, err := x509.CreateCertificate(rand.Reader, c, c, rsaKey().Public(), rsaKey())
	must(t, err)
	path := writePEM(t, "CERTIFICATE", der)
	return Credentials{Certificate: path, Key: writePEM(t, "RSA PRIVATE KEY", x509.MarshalPKCS1PrivateKey(rsaKey())), Trust: path}
}

// oldStation has one cipher suite, and confirms STARTDT.
func oldStation(t *testing.T, c Credentials, suite uint16) string {
	listener, err := tls.Listen("tcp", "127.0.0.1:0", &tls.Config{Certificates: pairOf(t, c), MaxVersion: tls.VersionTLS12, CipherSuites: []uint16{suite}})
	must(t, err)

	var serving sync.WaitGroup
	serving.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			confirmStart(conn)
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		serving.Wait()
	})
	return listener.Addr().String()
}

func confirmStart(conn net.Conn) {
	frame := make([]byte, 6)
	for _, err := conn.Read(frame); err == nil; _, err = conn.Read(frame) {
		_, _ = conn.Write([]byte{0x68, 4, 0x0B, 0, 0, 0})
	}
	_ = conn.Close()
}

func TestAnOldStationIsReachedOnlyWithTheSettingThatTheFailureNames(t *testing.T) {
	c := selfSigned(t, stationTemplate())
	for _, suite := range legacySuites[1:] {
		for isLegacy, says := range map[bool]string{false: "--tls-legacy", true: "is started"} {
			t.Run(tls.CipherSuiteName(suite), func(t *testing.T) {
				c.Legacy = isLegacy
				_, client := start(t, Config{Servers: []string{oldStation(t, c, suite)}, TLS: c})
				client.await(t, says)
			})
		}
	}
}

func TestAnOldMasterIsLetInOnlyWithTheSettingThatTheFailureNames(t *testing.T) {
	c := selfSigned(t, stationTemplate())
	old := &tls.Config{
		Certificates:       pairOf(t, c),
		MaxVersion:         tls.VersionTLS12,
		CipherSuites:       []uint16{tls.TLS_RSA_WITH_AES_128_CBC_SHA256},
		InsecureSkipVerify: true,
	}
	for isLegacy, says := range map[bool]string{false: "--tls-legacy", true: "Connected with"} {
		c.Legacy = isLegacy
		l, server := start(t, Config{Listen: "127.0.0.1:0", TLS: c})
		_ = tls.Client(dial(t, l), old).Handshake()
		server.await(t, says)
	}
}

func TestOlderSuitesLeaveVerificationOn(t *testing.T) {
	station := selfSigned(t, stationTemplate())
	laptop := selfSigned(t, template("Laptop"))
	laptop.Legacy = true
	_, client := start(t, Config{Servers: []string{oldStation(t, station, tls.TLS_RSA_WITH_AES_128_CBC_SHA)}, TLS: laptop})
	client.await(t, "not trusted")
}

func verified(t *testing.T, peer Credentials, trust string) string {
	peer.Trust = trust
	id, err := peer.load()
	must(t, err)
	err = id.verifyServer([]*x509.Certificate{id.own.Leaf}, "127.0.0.1")
	if err == nil {
		return "verified"
	}
	return explainTLS(err).String()
}

func TestTheAdviceForACertificateOfAnotherUseWorks(t *testing.T) {
	c := stationTemplate()
	c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}
	station := newAuthority(t, "Utility CA").issue(c)
	contains(t, verified(t, station, station.Trust), "marked for another use: "+trustItself)
	contains(t, verified(t, station, station.Certificate), "verified")
}

func TestTheAdviceForSHA1Works(t *testing.T) {
	c := stationTemplate()
	c.SignatureAlgorithm = x509.ECDSAWithSHA1
	station := newAuthority(t, "Utility CA").issue(c)
	contains(t, verified(t, station, station.Trust), "SHA-1 or MD5, which is not safe: "+trustItself)
	contains(t, verified(t, station, station.Certificate), "verified")
}

func TestANegativeSerialNumberIsTaken(t *testing.T) {
	c := stationTemplate()
	c.SerialNumber = big.NewInt(0x7BCDEF01)
	station := selfSigned(t, c)
	der := pairOf(t, station)[0].Certificate[0]
	negative := replaceOnce(t, der, []byte{2, 4, 0x7B, 0xCD, 0xEF, 1}, []byte{2, 4, 0xAB, 0xCD, 0xEF, 1})

	station.Certificate = writePEM(t, "CERTIFICATE", negative)
	contains(t, verified(t, station, station.Certificate), "verified")
}
