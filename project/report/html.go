package report

import (
	_ "embed" // for the page
	"encoding/base64"
	"html/template"
)

//go:embed page.html
var pageText string

var page = template.Must(template.New("report").Funcs(template.FuncMap{
	"picture": func(png []byte) template.URL { // our own PNG, so it is safe as a URL
		return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(png))
	},
	"percent": func(part float64) int { return int(part*100 + 0.5) },
}).Parse(pageText))
