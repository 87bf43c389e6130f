package pointlist

import "probe101/engine/trace"

// Encodings are those that are detected. Any other that web pages use can be named.
var Encodings = trace.Encodings

// DecodeText returns a user's file as text. With no encoding named, it is
// detected; guessed is then set where the file itself does not say.
func DecodeText(data []byte, encoding string) (text, used string, guessed bool, err error) {
	return trace.DecodeText(data, encoding)
}
