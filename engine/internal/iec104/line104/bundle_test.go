package line104

import (
	"bytes"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"
)

const password = "Umspannwerk"

func contains(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("no %q in %q", part, text)
	}
}

func replaceOnce(t *testing.T, data, old, replacement []byte) []byte {
	if bytes.Count(data, old) != 1 {
		t.Fatalf("% X does not stand once", old)
	}
	return bytes.Replace(data, old, replacement, 1)
}

func writeFile(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, data, 0o600))
	return path
}

// keyForm is a certificate and its key as a user may get them. With no key, the certificate's file has it.
type keyForm struct {
	certificate, key []byte
	hasPassword      bool
}

func keyForms() map[string]keyForm {
	key := rsaKey()
	der, _ := x509.CreateCertificate(rand.Reader, template("Laptop"), template("Laptop"), key.Public(), key)
	certificate, _ := x509.ParseCertificate(der)
	asPEM := func(kind string, der []byte) []byte { return pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}) }

	pkcs1 := x509.MarshalPKCS1PrivateKey(key)
	plain8, _ := x509.MarshalPKCS8PrivateKey(key)
	locked8, _ := pkcs8.MarshalPrivateKey(key, []byte(password), nil)
	//nolint:staticcheck // the old form is what is tested
	locked1, _ := x509.EncryptPEMBlock(rand.Reader, "RSA PRIVATE KEY", pkcs1, []byte(password), x509.PEMCipherAES128)
	modern, _ := pkcs12.Modern2023.Encode(key, certificate, nil, password)
	ofWindows, _ := pkcs12.LegacyDES.Encode(key, certificate, nil, password)
	open, _ := pkcs12.Modern2023.Encode(key, certificate, nil, "")

	return map[string]keyForm{
		"DER, PKCS #1":          {der, pkcs1, false},
		"DER, PKCS #8":          {der, plain8, false},
		"DER, locked PKCS #8":   {der, locked8, true},
		"PEM, locked PKCS #8":   {der, asPEM("ENCRYPTED PRIVATE KEY", locked8), true},
		"PEM, locked PKCS #1":   {der, pem.EncodeToMemory(locked1), true},
		"one PEM file":          {slices.Concat(asPEM("PRIVATE KEY", plain8), asPEM("CERTIFICATE", der)), nil, false},
		"PKCS #12":              {modern, nil, true},
		"PKCS #12 with 3DES":    {ofWindows, nil, true},
		"PKCS #12, no password": {open, nil, false},
	}
}

func TestEachFormOfAKeyIsReadWithItsPasswordAndNoOther(t *testing.T) {
	trust := writeFile(t, keyForms()["DER, PKCS #1"].certificate)
	for name, form := range keyForms() {
		c := Credentials{Certificate: writeFile(t, form.certificate), Trust: trust}
		if form.key != nil {
			c.Key = writeFile(t, form.key)
		}

		for _, given := range []string{"", "wrong", password} {
			c.Password = given
			err := c.Check()
			isLocked := form.hasPassword && given != password
			if (err != nil) != isLocked || errors.Is(err, ErrPassword) != isLocked {
				t.Errorf("%s, with %q: %v", name, given, err)
			}
		}
	}
}

func TestAFileOfAnotherKindIsNamed(t *testing.T) {
	for want, data := range map[string][]byte{
		"is no PEM, DER or PKCS #12 file": []byte("ioa,type\n"),
		"is a PKCS #7 file":               {0x30, 11, 6, 9, 0x2A, 0x86, 0x48, 0x86, 0xF7, 0x0D, 1, 7, 2},
	} {
		_, err := parseBundle(data, "")
		contains(t, fmt.Sprint(err), want)
	}
}

func TestADamagedFileNeverGivesAnotherKey(t *testing.T) {
	random := mathrand.New(mathrand.NewPCG(26, 1))
	for name, form := range keyForms() {
		whole := form.key
		if whole == nil {
			whole = form.certificate
		}
		for range 10 {
			b, _ := parseBundle(whole[:random.IntN(len(whole))], password)
			if b.key != nil && !rsaKey().PublicKey.Equal(b.key.Public()) {
				t.Error(name)
			}
		}
	}
}

func FuzzBundle(f *testing.F) {
	for _, form := range keyForms() {
		f.Add(form.certificate)
		f.Add(form.key)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		b, err := parseBundle(data, password)
		if err != nil && (b.key != nil || len(b.certificates) > 0) {
			t.Error("a file was taken in part")
		}
	})
}
