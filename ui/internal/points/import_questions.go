package points

import (
	"errors"

	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/pointlist"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// withAdvice words what settles an error in this form, and offers the choices for it.
func (p *listPreview) withAdvice(err error) error {
	question, isQuestion := errors.AsType[*pointlist.Question](err)
	switch {
	case errors.As(err, new(*point.DottedError)):
		return message.Errorf("the addresses have dots: choose above how they are written")
	case !isQuestion:
		return err
	case question.AboutEmpty:
		p.offerEmptyCells()
		return message.Errorf("%w: choose above", err)
	case len(question.Labels) > 0:
		p.offerStations(question.Labels)
		return message.Errorf("%w: choose for each above", err)
	case len(question.Forms) > 0 && len(question.Meanings) > 0:
		p.offerTypes(question.Forms)
		return message.Errorf("%w: choose that column above, or one type for each sheet", err)
	case len(question.Forms) > 0:
		p.offerTypes(question.Forms)
		return message.Errorf("some types have several meanings: choose one for each above, and it holds for all its rows")
	}
	return message.Errorf("%w: choose what the columns mean above", err)
}

// offer adds a choice, of which none is made beforehand.
func (p *listPreview) offer(label message.Text, answers []string, choose func(index int)) {
	if p.Inputs[label] != nil {
		return
	}
	choice := p.Chooser(label, answers, "")
	choice.OnChanged = func(string) {
		choose(choice.SelectedIndex())
		p.Changed()
	}
	p.forms.Add(widget.NewLabel(say.Text(label)))
	p.forms.Add(kit.Wide(16, choice))
}

func (p *listPreview) offerTypes(forms []pointlist.TypeForm) {
	for _, form := range forms {
		var names []string
		for _, t := range form.Types {
			names = append(names, say.Text(t.Message()))
		}
		p.offer(message.New("Type of %s", form.Text), names, func(i int) { p.types[form.Text] = form.Types[i] })
	}
}

func (p *listPreview) offerEmptyCells() {
	meanings := []pointlist.EmptyCells{pointlist.AsAbove, pointlist.AsDefault}
	p.offer("Meaning of an empty cell", []string{say.Text("the value above it"), say.Text("the default")}, func(i int) { p.empty = meanings[i] })
}

func (p *listPreview) offerStations(labels []pointlist.StationLabel) {
	for _, label := range labels {
		addresses := []asdu.CA{label.CA, p.options.CA}
		answers := []string{say.Text("common address %d", label.CA), say.Text("%d, as in the settings", p.options.CA)}
		if label.CA == 0 {
			addresses = addresses[1:]
			answers = answers[1:]
		}
		p.offer(message.New("Common address of %s", label.Text), answers, func(i int) { p.stations[label.Text] = addresses[i] })
	}
}
