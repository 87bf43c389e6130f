package line104

import (
	"bytes"
	"crypto"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"os"
	"slices"

	"probe101/engine/message"
)

// MaxPEM is the size limit of a file of keys or certificates, in octets.
const MaxPEM = 1 << 20

// ErrPassword is a key whose password is missing or wrong.
var ErrPassword = message.Errorf("is protected by a password")

// Credentials are the files for TLS (IEC 62351-3), as PEM or DER. With none, TLS is off.
type Credentials struct {
	// Certificate may hold the key too, and may then be PKCS #12.
	Certificate, Key string
	Trust            string // the authorities of the other end's certificate, or that certificate itself
	ServerName       string // that a server's certificate must bear, in place of the host
	Password         string // of the key
	// Legacy also allows the cipher suites of older stations, and a server's renegotiation.
	Legacy bool
}

// IsOn reports that any file is named.
func (c Credentials) IsOn() bool { return c.Certificate != "" || c.Key != "" || c.Trust != "" }

// Check reads the files, and says why they cannot be used.
func (c Credentials) Check() error {
	_, err := c.load()
	return err
}

func (c Credentials) load() (*identity, error) {
	own, err := c.loadOwn()
	if err != nil {
		return nil, err
	}
	if fault := dateFault(own.Leaf); fault != "" {
		return nil, message.Errorf("our own certificate, %s, %s", c.Certificate, fault)
	}

	trust, err := c.read("trusted certificates", c.Trust)
	if err != nil {
		return nil, err
	}
	if len(trust.certificates) == 0 {
		return nil, message.Errorf("%s holds no certificate: name that of the authority which signed the other end's", c.Trust)
	}
	return &identity{own: own, trusted: trust.certificates, serverName: c.ServerName, isLegacy: c.Legacy}, nil
}

func (c Credentials) loadOwn() (tls.Certificate, error) {
	ours, err := c.read("our certificate", c.Certificate)
	if err != nil {
		return tls.Certificate{}, err
	}
	if len(ours.certificates) == 0 {
		return tls.Certificate{}, message.Errorf("%s holds no certificate: name ours, which belongs to our key", c.Certificate)
	}

	keyFile := c.Certificate
	withKey := ours
	if c.Key != "" {
		keyFile = c.Key
		withKey, err = c.read("our key", c.Key)
	}
	switch {
	case err != nil:
		return tls.Certificate{}, err
	case withKey.keyErr != nil:
		return tls.Certificate{}, c.explain(keyFile, withKey.keyErr)
	case withKey.key == nil:
		return tls.Certificate{}, message.Errorf("%s holds no key: name the file of our key", keyFile)
	}

	own, fits := pair(ours.certificates, withKey.key)
	if !fits {
		return own, message.Errorf("the key in %s does not belong to the certificate in %s: check both files", keyFile, c.Certificate)
	}
	return own, nil
}

// pair puts the key's own certificate first, wherever it stands in the file.
func pair(chain []*x509.Certificate, key crypto.Signer) (own tls.Certificate, fits bool) {
	public, canCompare := key.Public().(interface{ Equal(crypto.PublicKey) bool })
	i := slices.IndexFunc(chain, func(c *x509.Certificate) bool { return canCompare && public.Equal(c.PublicKey) })
	if i < 0 {
		return own, false
	}

	own = tls.Certificate{PrivateKey: key, Leaf: chain[i]}
	for _, c := range slices.Concat(chain[i:i+1], chain[:i], chain[i+1:]) {
		own.Certificate = append(own.Certificate, c.Raw)
	}
	return own, true
}

func (c Credentials) read(what message.Text, path string) (bundle, error) {
	data, err := readLimited(path)
	if err != nil {
		return bundle{}, message.Errorf("the file of %s cannot be read: %w", what, err)
	}
	if len(data) > MaxPEM {
		return bundle{}, message.Errorf("%s has more than 1 MiB, so it is no file of keys or certificates", path)
	}

	b, err := parseBundle(bytes.TrimPrefix(data, []byte("\ufeff")), c.Password)
	if err != nil {
		return bundle{}, c.explain(path, err)
	}
	return b, nil
}

func (c Credentials) explain(path string, err error) error {
	if errors.Is(err, ErrPassword) && c.Password != "" {
		return message.Errorf("%s %w, and the one that was given is wrong", path, err)
	}
	return message.Errorf("%s %w", path, err)
}

func readLimited(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return io.ReadAll(io.LimitReader(f, MaxPEM+1))
}
