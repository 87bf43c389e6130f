package line104

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// authority signs certificates for a test.
type authority struct {
	t           *testing.T
	certificate *x509.Certificate
	key         *ecdsa.PrivateKey
	path        string
}

func writePEM(t *testing.T, kind string, der []byte) string {
	path := filepath.Join(t.TempDir(), "file.pem")
	must(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600))
	return path
}

func template(name string) *x509.Certificate {
	return &x509.Certificate{
		Subject:   pkix.Name{CommonName: name},
		NotBefore: time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC),
		NotAfter:  time.Now().Add(time.Hour),
	}
}

func newKey(t *testing.T) *ecdsa.PrivateKey {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	return key
}

func newAuthority(t *testing.T, name string) authority {
	c := template(name)
	c.IsCA = true
	c.BasicConstraintsValid = true
	key := newKey(t)
	der, err := x509.CreateCertificate(rand.Reader, c, c, key.Public(), key)
	must(t, err)
	return authority{t: t, certificate: c, key: key, path: writePEM(t, "CERTIFICATE", der)}
}

// issue returns credentials that trust this authority.
func (a authority) issue(c *x509.Certificate) Credentials {
	key := newKey(a.t)
	der, err := x509.CreateCertificate(rand.Reader, c, a.certificate, key.Public(), a.key)
	must(a.t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	must(a.t, err)
	return Credentials{Certificate: writePEM(a.t, "CERTIFICATE", der), Key: writePEM(a.t, "PRIVATE KEY", keyDER), Trust: a.path}
}

func stationTemplate() *x509.Certificate {
	c := template("RTU 7")
	c.IPAddresses = []net.IP{net.IPv4(127, 0, 0, 1)}
	return c
}

func expired(c *x509.Certificate) *x509.Certificate {
	c.NotAfter = time.Date(2020, 2, 3, 12, 0, 0, 0, time.UTC)
	return c
}

func TestBothEndsVerify(t *testing.T) {
	utility := newAuthority(t, "Utility CA")
	stranger := newAuthority(t, "Stranger CA")
	station := utility.issue(stationTemplate())
	laptop := utility.issue(template("Laptop"))

	strangeStation := stranger.issue(stationTemplate())
	strangeStation.Trust = utility.path
	strangeLaptop := stranger.issue(template("Laptop"))
	strangeLaptop.Trust = utility.path
	named := laptop
	named.ServerName = "RTU 7"

	cases := map[string]struct {
		server, client         Credentials
		serverSays, clientSays string
	}{
		"trusted":            {station, laptop, "is started", "is started"},
		"only a common name": {utility.issue(template("RTU 7")), named, "is started", "is started"},
		"another name":       {utility.issue(template("RTU 8")), named, "turned away", `its certificate is for "RTU 8", not for RTU 7`},
		"untrusted server":   {strangeStation, laptop, "it refused our certificate", `not trusted: it was signed by "Stranger CA"`},
		"untrusted client":   {station, strangeLaptop, `not trusted: it was signed by "Stranger CA"`, "it refused our certificate"},
		"plain client":       {station, Credentials{}, "it does not speak TLS", "no longer connected"},
		"plain server":       {Credentials{}, laptop, "no frame", "check that both ends use TLS"},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			l, server := start(t, Config{Listen: "127.0.0.1:0", TLS: c.server})
			_, client := start(t, Config{Servers: []string{l.listener.Addr().String()}, TLS: c.client})
			server.await(t, c.serverSays)
			client.await(t, c.clientSays)
		})
	}
}

func pairOf(t *testing.T, c Credentials) []tls.Certificate {
	pair, err := tls.LoadX509KeyPair(c.Certificate, c.Key)
	must(t, err)
	return []tls.Certificate{pair}
}

func TestAnExpiredStationIsExplained(t *testing.T) {
	utility := newAuthority(t, "Utility CA")
	station, err := tls.Listen("tcp", "127.0.0.1:0", &tls.Config{Certificates: pairOf(t, utility.issue(expired(stationTemplate())))})
	must(t, err)
	defer func() { _ = station.Close() }()

	_, client := start(t, Config{Servers: []string{station.Addr().String()}, TLS: utility.issue(template("Laptop"))})
	conn, err := station.Accept()
	must(t, err)
	defer func() { _ = conn.Close() }()
	_, _ = conn.Read(make([]byte, 1)) // the handshake
	client.await(t, `the certificate of "RTU 7" expired on 2020-02-03`)
}

func TestAServerTurnsAwayWhatItCannotVerify(t *testing.T) {
	utility := newAuthority(t, "Utility CA")
	roots := x509.NewCertPool()
	trusted, _ := os.ReadFile(utility.path)
	roots.AppendCertsFromPEM(trusted)

	for want, cfg := range map[string]*tls.Config{
		"it showed no certificate":  {},
		"expired on 2020-02-03":     {Certificates: pairOf(t, utility.issue(expired(template("Centre"))))},
		"does not offer TLS 1.2 or": {MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11},
	} {
		l, server := start(t, Config{Listen: "127.0.0.1:0", TLS: utility.issue(stationTemplate())})
		cfg.RootCAs = roots
		cfg.ServerName = "127.0.0.1"
		_, _ = tls.Client(dial(t, l), cfg).Read(make([]byte, 1))
		server.await(t, want)
	}
}

func TestHandshakesThatStallKeepNoClientOut(t *testing.T) {
	utility := newAuthority(t, "Utility CA")
	l, _ := start(t, Config{Listen: "127.0.0.1:0", TLS: utility.issue(stationTemplate())})
	for range 2 * MaxHandshakes {
		dial(t, l)
	}
	_, client := start(t, Config{Servers: []string{l.listener.Addr().String()}, TLS: utility.issue(template("Laptop"))})
	client.await(t, "is started")
}

func TestBadCredentialsAreNamed(t *testing.T) {
	utility := newAuthority(t, "Utility CA")
	good := utility.issue(template("Laptop"))
	with := func(change func(*Credentials)) Credentials {
		c := good
		change(&c)
		return c
	}
	for want, c := range map[string]Credentials{
		"our key cannot be read": with(func(c *Credentials) { c.Key += ".missing" }),
		"does not belong to":     with(func(c *Credentials) { c.Key = utility.issue(template("Other")).Key }),
		"holds no certificate":   with(func(c *Credentials) { c.Trust = c.Key }),
		"protected by a password": with(func(c *Credentials) {
			*c = Credentials{Certificate: writeFile(t, keyForms()["PKCS #12"].certificate), Trust: c.Trust}
		}),
		"holds no key":        with(func(c *Credentials) { c.Key = "" }),
		"more than 1 MiB":     with(func(c *Credentials) { c.Trust = writePEM(t, "CERTIFICATE", make([]byte, MaxPEM)) }),
		"our own certificate": utility.issue(expired(template("Laptop"))),
	} {
		_, err := Open(Config{Servers: []string{"station:19998"}, TLS: c})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
