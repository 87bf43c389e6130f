package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// filterTerms are a filter's keys, with a label and an example each.
var filterTerms = [][3]string{
	{"ioa", "Object address", "4001"}, {"ca", "Common address", "1"}, {"link", "Link address", "1"}, {"type", "Type", "13 or M_ME_NC_1"}, {"cause", "Cause", "3 is spontaneous"},
	{"dir", "Direction", "tx or rx"}, {"from", "From", "09:26, 2026-03-14 or yesterday"}, {"to", "To", "the same"},
}

// filterButton opens a form that writes the filter's terms for the user.
func (w *Window) filterButton(target *widget.Entry) *widget.Button {
	return widget.NewButtonWithIcon("Filter…", theme.SearchIcon(), func() {
		f, words := w.newForm("Filter"), strings.Fields(target.Text)
		take := func(prefix string) string {
			i := slices.IndexFunc(words, func(word string) bool { return strings.HasPrefix(word, prefix) })
			if i < 0 {
				return ""
			}
			word := words[i]
			words = slices.Delete(words, i, i+1)
			return word
		}
		var entries []*widget.Entry
		for _, term := range filterTerms {
			entries = append(entries, f.text(term[1], strings.TrimPrefix(take(term[0]+":"), term[0]+":"), term[2]))
		}
		errorsOnly := f.box("Errors only", take("errors") != "", "noise, refusals and frames with findings")
		text := f.text("Text", strings.Join(words, " "), "words that must all occur")
		compose := func() string {
			terms := strings.Fields(text.Text)
			for i, e := range entries {
				if value := strings.Join(strings.Fields(e.Text), "T"); value != "" {
					terms = append(terms, filterTerms[i][0]+":"+value)
				}
			}
			if errorsOnly.Checked {
				terms = append(terms, "errors")
			}
			return strings.Join(terms, " ")
		}
		f.check = func() (string, error) {
			_, err := w.session.ParseFilter(compose())
			return "", err
		}
		f.show("Apply", func() error { target.SetText(compose()); return nil })
	})
}
