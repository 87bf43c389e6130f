package trace

import "probe101/engine/internal/charset"

// Encodings are those that are detected in logs, lists and records. Any other that web pages use can be named.
var Encodings = charset.Detected

// DecodeText returns a user's file as text. With no encoding named, it is
// detected; guessed is then set where the file itself does not say.
func DecodeText(data []byte, encoding string) (text, used string, guessed bool, err error) {
	if encoding == "" {
		encoding = charset.Detect(data)
		guessed = charset.IsGuess(encoding)
	}
	text, err = charset.Decode(data, encoding)
	return text, encoding, guessed, err
}
