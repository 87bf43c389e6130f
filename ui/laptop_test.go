package ui

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"software.sslmate.com/src/go-pkcs12"

	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/internal/connection"
)

func (u *user) must(err error) {
	u.Helper()
	if err != nil {
		u.Fatal(err)
	}
}

// useLockedKey sets the project up for TLS, with a key whose password is "secret".
func (u *user) useLockedKey() {
	public, key, err := ed25519.GenerateKey(rand.Reader)
	u.must(err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, key)
	u.must(err)
	certificate, err := x509.ParseCertificate(der)
	u.must(err)
	locked, err := pkcs12.Modern2023.Encode(key, certificate, nil, "secret")
	u.must(err)
	u.put("laptop.pfx", string(locked))
	u.put("trust.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})))

	s := project.DefaultSettings()
	s.Protocol = trace.IEC104
	s.Port = "tcp://127.0.0.1"
	s.TLSCert = filepath.Join(u.folder, "laptop.pfx")
	s.TLSTrust = filepath.Join(u.folder, "trust.pem")
	u.must(u.w.env.Project().SetSettings(s))
}

func TestAKeysPasswordIsAskedForOnceAndNotStored(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Disconnect")
		u.useLockedKey()

		proceeded := 0
		connection.WithKey(u.w.env, func() { proceeded++ })
		u.fill("Password", "guess")
		u.tap("Go on")
		u.see("is wrong")
		u.fill("Password", "secret")
		u.tap("Go on")
		connection.WithKey(u.w.env, func() { proceeded++ })

		u.menu("Save as…")
		if proceeded != 2 || strings.Contains(u.saveAs("tls.p101"), "secret") {
			u.Errorf("it went on %d times", proceeded)
		}
	})
}

func TestAPauseIsShownUntilItIsRead(t *testing.T) {
	inDemo(t, func(u *user) {
		banner := u.w.bar.banner
		paused := project.Status{Pauses: 1}
		u.expect(banner.pressing(paused).text, "This computer stood still")

		banner.pressing(paused).actions[0].do()
		if text := banner.pressing(paused).text; text != "" {
			u.Error(text)
		}
	})
}

func TestASettingThatCannotBeSavedIsSaid(t *testing.T) {
	inDemo(t, func(u *user) {
		s := u.w.env.Project().Settings()
		s.Baud = 1
		u.w.env.Keep(s)
		u.see("holds only until the project is closed")
	})
}
