package line104

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"
)

// MaxPEM is the size limit of a file of keys or certificates, in octets.
const MaxPEM = 1 << 20

// Credentials are the paths of PEM files for TLS (IEC 62351-3). With none, TLS is off.
type Credentials struct {
	Certificate, Key string
	Trust            string // the authorities of the other end's certificate, or that certificate itself
	ServerName       string // that a server's certificate must bear, in place of the host
}

// IsOn reports that any file is named.
func (c Credentials) IsOn() bool { return c.Certificate != "" || c.Key != "" || c.Trust != "" }

// identity is credentials that have been read.
type identity struct {
	own        tls.Certificate
	trusted    *x509.CertPool
	serverName string
}

func readPEM(what, path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("the file of %s cannot be read: %w", what, err)
	}
	defer func() { _ = f.Close() }()

	text, err := io.ReadAll(io.LimitReader(f, MaxPEM+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("the file of %s cannot be read: %w", what, err)
	case len(text) > MaxPEM || !strings.Contains(string(text), "-----BEGIN"):
		return nil, fmt.Errorf("%s is no PEM file of at most 1 MiB: convert a .der, .pfx or .p12 file with openssl", path)
	case strings.Contains(string(text), "ENCRYPTED") && what == "our key":
		return nil, fmt.Errorf("%s is protected by a password: save a copy without one, with openssl pkey", path)
	}
	return []byte(strings.TrimPrefix(string(text), "\ufeff")), nil
}

func (c Credentials) load() (*identity, error) {
	certificate, certificateErr := readPEM("our certificate", c.Certificate)
	key, keyErr := readPEM("our key", c.Key)
	trust, trustErr := readPEM("trusted certificates", c.Trust)
	if err := cmp.Or(certificateErr, keyErr, trustErr); err != nil {
		return nil, err
	}

	own, err := tls.X509KeyPair(certificate, key)
	if err != nil {
		return nil, fmt.Errorf("%s and %s are no certificate and its key (%w): check that they belong together", c.Certificate, c.Key, err)
	}
	if fault := dateFault(own.Leaf); fault != "" {
		return nil, fmt.Errorf("our own certificate, %s, %s", c.Certificate, fault)
	}
	trusted := x509.NewCertPool()
	if !trusted.AppendCertsFromPEM(trust) {
		return nil, fmt.Errorf("%s holds no certificate: name that of the authority which signed the other end's", c.Trust)
	}
	return &identity{own: own, trusted: trusted, serverName: c.ServerName}, nil
}

func (id *identity) asServer() *tls.Config {
	return &tls.Config{
		MinVersion:             tls.VersionTLS12,
		Certificates:           []tls.Certificate{id.own},
		ClientAuth:             tls.RequireAndVerifyClientCert,
		ClientCAs:              id.trusted,
		SessionTicketsDisabled: true,
	}
}

// asClient verifies in verifyServer, in place of the library, which refuses
// the many devices whose certificates have only a common name.
func (id *identity) asClient(host string) *tls.Config {
	name := cmp.Or(id.serverName, host)
	return &tls.Config{
		MinVersion:           tls.VersionTLS12,
		ServerName:           name,
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &id.own, nil },
		InsecureSkipVerify:   true,
		VerifyConnection:     func(s tls.ConnectionState) error { return id.verifyServer(s.PeerCertificates, name) },
	}
}

// verifyServer is given at least one certificate: the library ends a handshake without.
func (id *identity) verifyServer(chain []*x509.Certificate, name string) error {
	leaf := chain[0]
	options := x509.VerifyOptions{Roots: id.trusted, Intermediates: x509.NewCertPool()}
	for _, c := range chain[1:] {
		options.Intermediates.AddCert(c)
	}
	if _, err := leaf.Verify(options); err != nil {
		return err
	}

	if len(namesOf(leaf)) == 0 && strings.EqualFold(leaf.Subject.CommonName, name) {
		return nil
	}
	return leaf.VerifyHostname(name)
}

func namesOf(c *x509.Certificate) []string {
	names := slices.Clone(c.DNSNames)
	for _, ip := range c.IPAddresses {
		names = append(names, ip.String())
	}
	return names
}

// dateFault is empty for a certificate that is valid now.
func dateFault(c *x509.Certificate) string {
	now := time.Now()
	switch {
	case now.After(c.NotAfter):
		return "expired on " + c.NotAfter.Format(time.DateOnly) + ": have it renewed, or check this computer's date"
	case now.Before(c.NotBefore):
		return "is not valid before " + c.NotBefore.Format(time.DateOnly) + ": check this computer's date"
	}
	return ""
}

// explainTLS puts a failure of TLS into plain words. It is empty for any other error.
func explainTLS(err error) string {
	if invalid, is := errors.AsType[x509.CertificateInvalidError](err); is && invalid.Reason == x509.Expired {
		return fmt.Sprintf("the certificate of %q %s", invalid.Cert.Subject.CommonName, dateFault(invalid.Cert))
	}
	if unknown, is := errors.AsType[x509.UnknownAuthorityError](err); is && unknown.Cert != nil {
		return fmt.Sprintf("its certificate is not trusted: it was signed by %q, so add that certificate to the trusted ones", unknown.Cert.Issuer.CommonName)
	}
	if wrong, is := errors.AsType[x509.HostnameError](err); is {
		names := cmp.Or(strings.Join(namesOf(wrong.Certificate), ", "), wrong.Certificate.Subject.CommonName)
		return fmt.Sprintf("its certificate is for %q, not for %s: if that is the right station, give it as the certificate's name", names, wrong.Host)
	}
	if errors.As(err, new(tls.RecordHeaderError)) {
		return "it does not speak TLS: turn TLS on at both ends, or off at both"
	}
	return explainAlert(err.Error())
}

// explainAlert goes by the text, since the library exports no type for the alerts that it receives.
func explainAlert(text string) string {
	_, alert, isRemote := strings.Cut(text, "remote error: tls: ")
	switch {
	case isRemote && strings.Contains(alert, "certificate"):
		return "it refused our certificate (" + alert + "): have it trust ours, and check its date"
	case strings.Contains(text, "version"):
		return "it does not offer TLS 1.2 or later"
	case strings.Contains(text, "provide a certificate"):
		return "it showed no certificate: both ends need one"
	case strings.Contains(text, "tls: "), strings.Contains(text, "x509: "):
		return "TLS failed (" + text + "): compare the certificates and ciphers of both ends"
	}
	return ""
}
