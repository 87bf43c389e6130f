package line104

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"slices"
	"strings"
	"time"

	"probe101/engine/message"
)

const (
	useLegacy   = "turn on \"Older stations\" in the TLS settings, or give --tls-legacy"
	trustItself = "add that certificate itself to the trusted ones, and not its authority's"
)

// The alerts (RFC 5246, 7.2, and RFC 8446, 6).
const (
	unexpectedMessage    tls.AlertError = 10
	handshakeFailure     tls.AlertError = 40
	protocolVersion      tls.AlertError = 70
	insufficientSecurity tls.AlertError = 71
	noRenegotiation      tls.AlertError = 100
)

// aboutCertificate are the alerts with which the other end refuses ours.
var aboutCertificate = []tls.AlertError{42, 43, 44, 45, 46, 48, 49, 51, 116}

// weakSignature is a certificate whose chain rests on SHA-1 or MD5.
type weakSignature struct{ leaf *x509.Certificate }

func (w weakSignature) Error() string { return w.Message().String() }

// Message implements message.Source.
func (w weakSignature) Message() message.Text {
	return message.New("the certificate of %q has a signature with SHA-1 or MD5, which is not safe: %s", w.leaf.Subject.CommonName, message.Text(trustItself))
}

// dateFault is empty for a certificate that is valid now.
func dateFault(c *x509.Certificate) message.Text {
	now := time.Now()
	switch {
	case now.After(c.NotAfter):
		return message.New("expired on %s: have it renewed, or check this computer's date", c.NotAfter.Format(time.DateOnly))
	case now.Before(c.NotBefore):
		return message.New("is not valid before %s: check this computer's date", c.NotBefore.Format(time.DateOnly))
	}
	return ""
}

// explainHandshake says why one has failed. mayHelp says that the older suites were not offered.
func explainHandshake(err error, mayHelp bool) message.Text {
	isSuiteRefused := isAlert(err, byPeer, handshakeFailure, insufficientSecurity)
	switch {
	case isSuiteRefused && mayHelp:
		return "it refused the TLS handshake, most likely for its cipher suites: " + useLegacy
	case isSuiteRefused:
		return "it refused the TLS handshake: compare its cipher suites and signatures with those in the manual, and have it trust our certificate"
	}
	if text := explainTLS(err); text != "" {
		return text
	}

	text := message.New("the TLS handshake broke off (%v): check that both ends use TLS, and trust each other", rootOf(err))
	if mayHelp {
		text = message.New("%s. For an older station, %s", text, message.Text(useLegacy))
	}
	return text
}

// explainTLS puts a failure of TLS into plain words. It is empty for any other error.
func explainTLS(err error) message.Text {
	if text := explainCertificate(err); text != "" {
		return text
	}

	switch {
	case errors.As(err, new(tls.RecordHeaderError)):
		return "it does not speak TLS: turn TLS on at both ends, or off at both"
	case isAlert(err, byPeer, aboutCertificate...):
		return message.New("it refused our certificate (%s): have it trust ours, and check its date", strings.TrimPrefix(rootAlert(err).Error(), "tls: "))
	case isAlert(err, byPeer, protocolVersion):
		return message.OfError(errOldVersion)
	case isAlert(err, byUs, noRenegotiation):
		return "it renegotiates TLS: " + useLegacy
	case isAlert(err, byUs, unexpectedMessage):
		return "it sent a TLS message out of turn, most likely to renegotiate. A slave cannot do that: turn renegotiation off at the master"
	case rootAlert(err) != nil:
		return message.New("TLS failed (%s): compare the certificates and ciphers of both ends", err)
	}
	return ""
}

func explainCertificate(err error) message.Text {
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err)
	unknown, isUnknown := errors.AsType[x509.UnknownAuthorityError](err)
	wrong, isWrong := errors.AsType[x509.HostnameError](err)
	weak, isWeak := errors.AsType[weakSignature](err)

	switch {
	case isInvalid && invalid.Reason == x509.Expired:
		return message.New("the certificate of %q %s", invalid.Cert.Subject.CommonName, dateFault(invalid.Cert))
	case isInvalid && invalid.Reason == x509.IncompatibleUsage:
		return message.New("the certificate of %q is marked for another use: %s", invalid.Cert.Subject.CommonName, message.Text(trustItself))
	case isInvalid:
		return message.New("its certificate cannot be verified (%v): %s", err, message.Text(trustItself))
	case isUnknown && unknown.Cert != nil:
		return message.New("its certificate is not trusted: it was signed by %q, so add that certificate to the trusted ones", unknown.Cert.Issuer.CommonName)
	case isWrong:
		names := cmp.Or(strings.Join(namesOf(wrong.Certificate), ", "), wrong.Certificate.Subject.CommonName)
		return message.New("its certificate is for %q, not for %s: if that is the right station, give it as the certificate's name", names, wrong.Host)
	case isWeak:
		return message.OfError(weak)
	case errors.Is(err, errNoCertificate):
		return message.OfError(errNoCertificate)
	}
	return ""
}

// sender is how the library marks an alert in a net.OpError.
type sender string

const (
	byPeer sender = "remote error"
	byUs   sender = "local error"
)

// rootAlert returns the alert in an error, or nil.
func rootAlert(err error) error {
	op, isOp := errors.AsType[*net.OpError](err)
	if !isOp || (sender(op.Op) != byPeer && sender(op.Op) != byUs) {
		return nil
	}
	return op.Err
}

// isAlert compares with the library's own name for each, since it exports no type for the alerts of a connection.
func isAlert(err error, by sender, alerts ...tls.AlertError) bool {
	op, isOp := errors.AsType[*net.OpError](err)
	if !isOp || sender(op.Op) != by {
		return false
	}
	return slices.ContainsFunc(alerts, func(a tls.AlertError) bool { return a.Error() == op.Err.Error() })
}
