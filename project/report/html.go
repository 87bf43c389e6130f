package report

import (
	_ "embed" // for the page
	"encoding/base64"
	"html/template"
)

//go:embed page.html
var pageText string

var pageFuncs = template.FuncMap{
	"picture": pictureURL,
	"percent": percent,
}

var page = template.Must(template.New("report").Funcs(pageFuncs).Parse(pageText))

// pictureURL takes only our own PNG, so it is safe as a URL.
func pictureURL(png []byte) template.URL {
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(png))
}

func percent(part float64) int { return int(part*100 + 0.5) }
