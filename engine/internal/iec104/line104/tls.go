package line104

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"slices"
	"strings"

	"probe101/engine/message"
)

// legacySuites are those of IEC 62351-3's older stations that the library leaves out: RSA key exchange, and CBC with SHA-256.
var legacySuites = []uint16{
	tls.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA256,
	tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256,
	tls.TLS_RSA_WITH_AES_128_GCM_SHA256,
	tls.TLS_RSA_WITH_AES_256_GCM_SHA384,
	tls.TLS_RSA_WITH_AES_128_CBC_SHA256,
	tls.TLS_RSA_WITH_AES_128_CBC_SHA,
	tls.TLS_RSA_WITH_AES_256_CBC_SHA,
}

// Why the other end was not taken.
var (
	errNoCertificate = message.Errorf("it showed no certificate: both ends need one, and must sign the handshake with SHA-256 or better")
	errOldVersion    = message.Errorf("it does not offer TLS 1.2 or later")
	errOnlyLegacy    = message.Errorf("it offers only the cipher suites of older stations: " + useLegacy)
	errNoSuite       = message.Errorf("it offers no cipher suite that Probe101 has: the manual lists them")
	errNeedsRSA      = message.Errorf("its cipher suites do not suit our key: older stations often need an RSA certificate")
)

// identity is credentials that have been read.
type identity struct {
	own        tls.Certificate
	trusted    []*x509.Certificate
	serverName string
	isLegacy   bool
}

func usualSuites() []uint16 {
	var ids []uint16
	for _, suite := range tls.CipherSuites() {
		ids = append(ids, suite.ID)
	}
	return ids
}

func (id *identity) suites() []uint16 {
	if id.isLegacy {
		return slices.Concat(usualSuites(), legacySuites)
	}
	return usualSuites()
}

// asServer verifies by itself, as asClient does. onMisfit is told why a client's offer cannot work, if it cannot.
func (id *identity) asServer(onMisfit func(error)) *tls.Config {
	cfg := &tls.Config{
		MinVersion:             tls.VersionTLS12,
		CipherSuites:           id.suites(),
		Certificates:           []tls.Certificate{id.own},
		ClientAuth:             tls.RequestClientCert,
		SessionTicketsDisabled: true,
		VerifyConnection:       func(s tls.ConnectionState) error { return id.verify(s.PeerCertificates, x509.ExtKeyUsageClientAuth) },
	}
	cfg.GetConfigForClient = func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
		onMisfit(id.misfit(hello))
		return nil, nil
	}
	return cfg
}

func (id *identity) misfit(hello *tls.ClientHelloInfo) error {
	offers := func(suites []uint16) bool {
		return slices.ContainsFunc(hello.CipherSuites, func(suite uint16) bool { return slices.Contains(suites, suite) })
	}
	isModern := func(version uint16) bool { return version >= tls.VersionTLS12 }

	switch {
	case !slices.ContainsFunc(hello.SupportedVersions, isModern):
		return errOldVersion
	case !offers(id.suites()) && offers(legacySuites):
		return errOnlyLegacy
	case !offers(id.suites()):
		return errNoSuite
	case id.own.Leaf.PublicKeyAlgorithm != x509.RSA && !slices.ContainsFunc(hello.CipherSuites, id.servesWithoutRSA):
		return errNeedsRSA
	}
	return nil
}

func (id *identity) servesWithoutRSA(suite uint16) bool {
	return slices.Contains(id.suites(), suite) && !strings.Contains(tls.CipherSuiteName(suite), "RSA_WITH")
}

// asClient verifies in verifyServer, in place of the library, which refuses
// the many devices whose certificates have only a common name.
func (id *identity) asClient(host string) *tls.Config {
	name := cmp.Or(id.serverName, host)
	cfg := &tls.Config{
		MinVersion:           tls.VersionTLS12,
		CipherSuites:         id.suites(),
		ServerName:           name,
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &id.own, nil },
		InsecureSkipVerify:   true,
		VerifyConnection:     func(s tls.ConnectionState) error { return id.verifyServer(s.PeerCertificates, name) },
	}
	if id.isLegacy {
		cfg.Renegotiation = tls.RenegotiateFreelyAsClient
	}
	return cfg
}

func (id *identity) verifyServer(chain []*x509.Certificate, name string) error {
	err := id.verify(chain, x509.ExtKeyUsageServerAuth)
	if err != nil {
		return err
	}

	leaf := chain[0]
	if len(namesOf(leaf)) == 0 && strings.EqualFold(leaf.Subject.CommonName, name) {
		return nil
	}
	return leaf.VerifyHostname(name)
}

// verify takes a certificate that is itself trusted for any use.
func (id *identity) verify(chain []*x509.Certificate, use x509.ExtKeyUsage) error {
	if len(chain) == 0 {
		return errNoCertificate
	}
	leaf := chain[0]
	if slices.ContainsFunc(id.trusted, leaf.Equal) {
		use = x509.ExtKeyUsageAny
	}

	options := x509.VerifyOptions{
		Roots:         poolOf(id.trusted),
		Intermediates: poolOf(chain[1:]),
		KeyUsages:     []x509.ExtKeyUsage{use},
	}
	_, err := leaf.Verify(options)
	if errors.As(err, new(x509.UnknownAuthorityError)) && slices.ContainsFunc(chain, id.needsWeakSignature) {
		return weakSignature{leaf: leaf}
	}
	return err
}

// needsWeakSignature reports a link of a chain that the library never verifies. A trusted one's own signature is not looked at.
func (id *identity) needsWeakSignature(c *x509.Certificate) bool {
	weak := []x509.SignatureAlgorithm{x509.SHA1WithRSA, x509.ECDSAWithSHA1, x509.MD5WithRSA}
	return slices.Contains(weak, c.SignatureAlgorithm) && !slices.ContainsFunc(id.trusted, c.Equal)
}

func poolOf(certificates []*x509.Certificate) *x509.CertPool {
	pool := x509.NewCertPool()
	for _, c := range certificates {
		pool.AddCert(c)
	}
	return pool
}

func namesOf(c *x509.Certificate) []string {
	names := slices.Clone(c.DNSNames)
	for _, ip := range c.IPAddresses {
		names = append(names, ip.String())
	}
	return names
}
