package line104

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"strings"

	"github.com/youmark/pkcs8"
	"software.sslmate.com/src/go-pkcs12"

	"probe101/engine/message"
)

var (
	errUnknownForm = message.Errorf("is no PEM, DER or PKCS #12 file: export the certificate or the key in one of these forms")
	errPKCS7       = message.Errorf("is a PKCS #7 file: export its certificates as PEM or DER (in Windows: Base-64 encoded X.509)")

	signedData = asn1.ObjectIdentifier{1, 2, 840, 113549, 1, 7, 2}
	pbes2      = asn1.ObjectIdentifier{1, 2, 840, 113549, 1, 5, 13}
)

// bundle is what one file holds.
type bundle struct {
	certificates []*x509.Certificate
	key          crypto.Signer
	keyErr       error // it has a key that cannot be read, which matters only if that is needed
}

// parseBundle goes by the content, since extensions such as .cer are used for each form.
func parseBundle(data []byte, password string) (b bundle, err error) {
	defer func() {
		if cause := recover(); cause != nil { // the libraries' ciphers panic on a length that does not fit
			b = bundle{}
			err = message.Errorf("is damaged (%v): export it again", cause)
		}
	}()

	if bytes.Contains(data, []byte("-----BEGIN")) {
		return parsePEM(data, password)
	}
	return parseDER(data, password)
}

func parsePEM(text []byte, password string) (b bundle, err error) {
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		switch {
		case block.Type == "CERTIFICATE":
			c, err := x509.ParseCertificate(block.Bytes)
			if err != nil {
				return bundle{}, message.Errorf("holds a certificate that cannot be read (%w): export it again", err)
			}
			b.certificates = append(b.certificates, c)
		case block.Type == "PKCS7":
			return bundle{}, errPKCS7
		case strings.HasSuffix(block.Type, "PRIVATE KEY") && b.key == nil:
			b.key, b.keyErr = parsePEMKey(block, password)
		}
	}
	return b, nil
}

func parsePEMKey(block *pem.Block, password string) (crypto.Signer, error) {
	if _, isEncrypted := block.Headers["DEK-Info"]; !isEncrypted {
		return parseKey(block.Bytes, password)
	}

	//nolint:staticcheck // this old form is weak, but it is what the user was given
	der, err := x509.DecryptPEMBlock(block, []byte(password))
	if err != nil && !errors.Is(err, x509.IncorrectPasswordError) {
		return nil, unknownCipher(err)
	}
	key, err := parseKey(der, "")
	if err != nil { // a wrong password does not always show in the padding
		return nil, ErrPassword
	}
	return key, nil
}

func parseDER(der []byte, password string) (bundle, error) {
	certificates, err := x509.ParseCertificates(der)
	if err == nil && len(certificates) > 0 {
		return bundle{certificates: certificates}, nil
	}
	if isPKCS12(der) {
		return parsePKCS12(der, password)
	}
	if isPKCS7(der) {
		return bundle{}, errPKCS7
	}

	key, err := parseKey(der, password)
	if errors.Is(err, errUnknownForm) {
		return bundle{}, err
	}
	return bundle{key: key, keyErr: err}, nil
}

// isPKCS12 looks at the version (RFC 7292, clause 4), or for the indefinite length that only this form is found with.
func isPKCS12(der []byte) bool {
	var start struct{ Version int }
	_, err := asn1.Unmarshal(der, &start)
	return (err == nil && start.Version == 3) || bytes.HasPrefix(der, []byte{0x30, 0x80, 2, 1, 3})
}

func isPKCS7(der []byte) bool {
	var start struct{ Content asn1.ObjectIdentifier }
	_, err := asn1.Unmarshal(der, &start)
	return err == nil && start.Content.Equal(signedData)
}

func parsePKCS12(der []byte, password string) (bundle, error) {
	key, leaf, chain, err := pkcs12.DecodeChain(der, password)
	if errors.Is(err, pkcs12.ErrIncorrectPassword) && password != "" { // the password may be meant for another file
		key, leaf, chain, err = pkcs12.DecodeChain(der, "")
	}
	switch {
	case errors.Is(err, pkcs12.ErrIncorrectPassword):
		return bundle{}, ErrPassword
	case err != nil:
		return bundle{}, message.Errorf("cannot be read as a certificate with its key (%w): export it again, or give PEM or DER files", err)
	}

	b := bundle{certificates: append([]*x509.Certificate{leaf}, chain...)}
	b.key, b.keyErr = asSigner(key)
	return b, nil
}

// parseKey reads PKCS #1, SEC 1, and PKCS #8 with or without a password.
func parseKey(der []byte, password string) (crypto.Signer, error) {
	if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return key, nil
	}
	if key, err := x509.ParseECPrivateKey(der); err == nil {
		return key, nil
	}
	if key, err := x509.ParsePKCS8PrivateKey(der); err == nil {
		return asSigner(key)
	}
	return parseEncryptedKey(der, password)
}

func parseEncryptedKey(der []byte, password string) (crypto.Signer, error) {
	var encrypted struct {
		Scheme pkix.AlgorithmIdentifier
		Data   []byte
	}
	_, err := asn1.Unmarshal(der, &encrypted)
	switch {
	case err != nil:
		return nil, errUnknownForm
	case !encrypted.Scheme.Algorithm.Equal(pbes2):
		return nil, unknownCipher(message.Errorf("scheme %s", encrypted.Scheme.Algorithm))
	case password == "":
		return nil, ErrPassword
	}

	key, _, err := pkcs8.ParsePrivateKey(der, []byte(password))
	if err != nil { // the library tells a wrong password from nothing else
		return nil, ErrPassword
	}
	return asSigner(key)
}

func unknownCipher(err error) error {
	return message.Errorf("has a key that is encrypted in a way that is not read (%w): export it as PKCS #12, or with AES", err)
}

func asSigner(key crypto.PrivateKey) (crypto.Signer, error) {
	signer, can := key.(crypto.Signer)
	if !can {
		return nil, message.Errorf("has a key that cannot sign: use an RSA, ECDSA or Ed25519 key")
	}
	return signer, nil
}
