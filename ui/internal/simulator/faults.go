package simulator

import (
	"cmp"
	"time"

	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// rarest is the largest count of frames that a fault takes.
const rarest = 1_000_000

func (s *screen) askFaults(live *project.Live) error {
	faults := live.Status().Faults
	f := s.NewForm(say.Text("Faults on demand"))
	linkFields := serialFields
	if s.Settings().Descriptor().Network {
		linkFields = networkFields
	}
	readLink := linkFields(f, &faults)

	a := &faults.Application
	refuse := f.Box("Refuse commands", a.RefuseCommands, say.Text("answer each negatively"))
	unconfirmed := f.Box("No confirmation", a.NoConfirmation, say.Text("leave it out"))
	unterminated := f.Box("No termination", a.NoTermination, say.Text("leave it out"))
	readUploads := func() {}
	if s.OfRelays() {
		readUploads = uploadFields(f, &faults)
	}
	f.Check = func() (string, error) {
		readUploads()
		a.RefuseCommands = refuse.Checked
		a.NoConfirmation = unconfirmed.Checked
		a.NoTermination = unterminated.Checked
		return "", readLink()
	}
	f.Show(say.Text("Apply"), func() error { return live.SetFaults(faults) })
	return nil
}

// serialFields adds the faults of IEC 101's link, and returns how they are read into faults.
func serialFields(f *kit.Form, faults *project.Faults) func() error {
	const delayLabel message.Text = "Delay frames by"
	l := &faults.Link
	drop := f.Whole("Drop 1 frame in", l.Drop, 0, rarest, say.Text("0 is off"))
	damage := f.Whole("Damage 1 frame in", l.Damage, 0, rarest, say.Text("0 is off"))
	double := f.Whole("Double 1 frame in", l.Repeat, 0, rarest, say.Text("0 is off"))
	delay := f.Span(delayLabel, l.Delay, say.Text("0 is off"))
	hold := f.Box("Hold DFC", faults.Application.HoldDFC, say.Text("say that the buffer is full"))

	return func() error {
		var errs [4]error
		faults.Application.HoldDFC = hold.Checked
		l.Drop, errs[0] = drop()
		l.Damage, errs[1] = damage()
		l.Repeat, errs[2] = double()
		l.Delay, errs[3] = delay()
		if l.Delay > time.Minute {
			errs[3] = kit.At(delayLabel, message.Errorf("type at most a minute"))
		}
		return cmp.Or(errs[:]...)
	}
}

// networkFields is serialFields for IEC 104.
func networkFields(f *kit.Form, faults *project.Faults) func() error {
	n := &faults.Network
	wrong := f.Whole("Misnumber frame", n.WrongNumber, 0, rarest, say.Text("of each connection; 0 is off"))
	drop := f.Whole("Drop the connection after", n.DropAfter, 0, rarest, say.Text("frames; 0 is off"))
	withhold := f.Box("No acknowledgements", n.WithholdAcks, say.Text("so that the client's t1 runs out"))
	ignore := f.Box("Ignore test frames", n.IgnoreTests, say.Text("leave TESTFR unanswered"))

	return func() error {
		var wrongErr, dropErr error
		n.WithholdAcks = withhold.Checked
		n.IgnoreTests = ignore.Checked
		n.WrongNumber, wrongErr = wrong()
		n.DropAfter, dropErr = drop()
		return cmp.Or(wrongErr, dropErr)
	}
}

func uploadFields(f *kit.Form, faults *project.Faults) (read func()) {
	a := &faults.Application
	lose := f.Box("Lose samples", a.LoseSamples, say.Text("leave some out of each channel"))
	abort := f.Box("Abort uploads", a.AbortUploads, say.Text("after the first channel"))
	return func() {
		a.LoseSamples = lose.Checked
		a.AbortUploads = abort.Checked
	}
}
