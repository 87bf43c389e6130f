// Package start is the first page, which leads by job.
package start

import (
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/assets"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

const mostRecent = 5

// Jobs are what the page leads to.
type Jobs struct {
	// Begin makes a project for a role, and asks for its settings.
	Begin                        func(project.Role)
	OpenFile                     func()
	Gateway                      func()
	Demo, DemoRelay, DemoGateway func()
	OpenProject                  func(path string)
}

// Page returns the start page, with some recent projects.
func Page(jobs Jobs, recent []string) fyne.CanvasObject {
	begin := func(role project.Role) func() { return func() { jobs.Begin(role) } }
	cards := container.NewGridWithColumns(3,
		card(kit.Primary(say.Text("Work a station"), begin(project.Master)), theme.MailSendIcon(), say.Text("As master: read, operate, set clocks, fetch records.")),
		card(widget.NewButton(say.Text("Simulate a station"), begin(project.Slave)), theme.ComputerIcon(), say.Text("As slave: answer a control centre from a point list.")),
		card(widget.NewButton(say.Text("Listen to a line"), begin(project.Monitor)), theme.VisibilityIcon(), say.Text("As monitor: see both ends, and never transmit.")),
		card(widget.NewButton(say.Text("Test a gateway"), jobs.Gateway), theme.ViewRefreshIcon(), say.Text("As its station and its master at once: check each row of its map.")),
		card(widget.NewButton(say.Text("Open a file"), jobs.OpenFile), theme.FolderOpenIcon(), say.Text("A project, log, capture, point list or record.")),
		card(widget.NewButton(say.Text("Try the demo"), jobs.Demo), theme.MediaPlayIcon(), say.Text("A simulated substation. It needs no cable.")))

	demo := func(text message.Text, open func()) *widget.Button {
		return &widget.Button{Text: say.Text(text), Icon: theme.MediaPlayIcon(), Importance: widget.LowImportance, OnTapped: open}
	}
	demos := container.NewHBox(layout.NewSpacer(), demo("Try the demo relay", jobs.DemoRelay), demo("Try the demo gateway", jobs.DemoGateway))
	page := container.NewVBox(header(), cards, demos)
	if len(recent) > 0 {
		page.Add(kit.Heading("\n" + say.Text("Recent projects")))
	}
	for _, path := range recent[:min(len(recent), mostRecent)] {
		b := widget.NewButtonWithIcon(Name(path), theme.FileIcon(), func() { jobs.OpenProject(path) })
		b.Alignment = widget.ButtonAlignLeading
		b.Importance = widget.LowImportance
		page.Add(b)
	}
	return container.NewVScroll(container.NewCenter(kit.Wide(66, page)))
}

func header() fyne.CanvasObject {
	icon := canvas.NewImageFromResource(fyne.NewStaticResource("icon.png", assets.Icon))
	icon.FillMode = canvas.ImageFillContain
	icon.SetMinSize(fyne.NewSquareSize(64))
	title := kit.Heading(say.Text("Probe101"))
	title.SizeName = theme.SizeNameHeadingText
	return container.NewHBox(icon, container.NewVBox(title, widget.NewLabel(say.Text("Master, slave and monitor for IEC 60870-5-101, -103 and -104"))))
}

func card(button *widget.Button, symbol fyne.Resource, text string) fyne.CanvasObject {
	picture := container.NewGridWrap(fyne.NewSquareSize(3.4*theme.TextSize()), widget.NewIcon(symbol))
	purpose := kit.Paragraph(text)
	return widget.NewCard("", "", container.NewPadded(kit.Leading(container.NewCenter(picture), container.NewVBox(button, purpose))))
}

// Name is how a recent project is listed.
func Name(path string) string {
	info, err := os.Stat(path)
	if err != nil || filepath.Dir(path) != project.DataFolder() {
		return filepath.Base(path)
	}
	kind, _, _ := strings.Cut(filepath.Base(path), "-")
	changed := info.ModTime().Format("2006-01-02 15:04")
	switch project.Purpose(kind) {
	case project.ForDemo:
		return say.Text("The demo of %s", changed)
	case project.ForCommandLine:
		return say.Text("The command line's project of %s", changed)
	}
	return say.Text("The unnamed project of %s", changed)
}
