package report

import (
	_ "embed" // for the page
	"encoding/base64"
	"html/template"
	"io"

	"probe101/engine/message"
)

//go:embed page.html
var pageText string

// page is a document with the words that only the web page needs.
type page struct {
	*document
	Tag                      string
	Picture, Date, Signature message.Text
}

func writeHTML(w io.Writer, d *document) error {
	funcs := template.FuncMap{
		"say":     d.language.Word,
		"signer":  signerText,
		"picture": pictureURL,
		"percent": percent,
	}
	t := template.Must(template.New("report").Funcs(funcs).Parse(pageText))
	return t.Execute(w, page{document: d, Tag: d.language.Tag(), Picture: "Waveform", Date: "Date", Signature: "Signature"})
}

// pictureURL takes only our own PNG, so it is safe as a URL.
func pictureURL(png []byte) template.URL {
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(png))
}

func percent(part float64) int { return int(part*100 + 0.5) }
