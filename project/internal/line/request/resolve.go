package request

import (
	"errors"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/protocols"
	"probe101/engine/transfer"
	"probe101/project/internal/store/filestore"
	"probe101/project/sheet"
)

// Resolve checks a request against its station, and returns what the master is to do. Nothing is sent.
func (r Request) Resolve(t Target) (master.Request, error) {
	form, err := formOf(r.Verb)
	if err != nil {
		return nil, err
	}
	err = form.checkCount(r.Args)
	if err != nil {
		return nil, err
	}

	protocol := t.plan.Descriptor()
	resolve := form.resolverFor(protocol)
	if resolve == nil {
		return nil, message.Errorf("%s has no request %q", protocol.Name(), r.Verb)
	}
	resolved, err := resolve(r, t)
	if err != nil {
		return nil, err
	}
	if lacks(protocol, resolved) {
		return nil, message.Errorf("%s has no delay acquisition, and no reset of the link or the user process", protocol.Name())
	}
	return resolved, nil
}

func lacks(protocol *protocols.Descriptor, r master.Request) bool {
	switch r := r.(type) {
	case master.Delay:
		return !protocol.Permits(asdu.DelayAcquisition)
	case master.Clock:
		return r.Delay && !protocol.Permits(asdu.DelayAcquisition)
	case master.LinkService:
		return r.ChangesStation() && !protocol.LinkResets
	}
	return false
}

func interrogation(r Request, _ Target) (master.Request, error) {
	const lastGroup = 16
	if r.Group > lastGroup {
		return nil, message.Errorf("the group must be 1 to %d", lastGroup)
	}
	return master.Interrogation{Group: r.Group}, nil
}

func command(r Request, t Target) (master.Request, error) {
	p, err := t.point(r.Args, asdu.Type.IsCommand, "45 to 51, or in IEC 104 58 to 64")
	if err != nil {
		return nil, err
	}
	if p.Type.IsTimedCommand() && !t.plan.Descriptor().Permits(p.Type) {
		return nil, message.Errorf("type %d has a time tag, which only IEC 104 allows: use type %d", p.Type, p.Type.Base())
	}
	p.Type = t.plan.CommandType(p.Type)
	value, err := p.ParseValue(r.Args[2])
	if err != nil {
		return nil, err
	}

	c := master.Command{
		Point:     p,
		Value:     value,
		Qualifier: r.Qualifier,
		Test:      r.TestBit,
	}
	if r.Select {
		c.Mode = master.SelectExecute
	}
	return c, c.Validate()
}

func clock(r Request, t Target) (master.Request, error) {
	c := master.Clock{
		Zone:       t.plan.ZoneOf(t.ca),
		Weekday:    r.Weekday,
		SummerTime: r.SummerTime,
		Broadcast:  r.Broadcast,
		Delay:      r.MeasureDelay,
	}
	switch {
	case r.UTC && r.Local:
		return nil, message.Errorf("the time cannot be both UTC and local")
	case r.UTC:
		c.Zone = time.UTC
	case r.Local:
		c.Zone = time.Local
	}

	var err error
	if r.Time != "" {
		c.Time, err = ParseClock(r.Time, c.Zone)
	}
	return c, err
}

func counters(r Request, _ Target) (master.Request, error) {
	const lastGroup = 4
	if r.Group > lastGroup {
		return nil, message.Errorf("the group must be 1 to %d", lastGroup)
	}
	action, err := choose(r.Args[0], "read", "freeze", "freeze-reset", "reset") // in the order of FRZ (7.2.6.23)
	return master.Counters{Action: master.CounterAction(action), Group: r.Group}, err
}

func read(r Request, t Target) (master.Request, error) {
	ioa, err := t.Address(r.Args[0])
	return master.Read{IOA: ioa}, err
}

func test(r Request, _ Target) (master.Request, error) {
	if len(r.Args) == 0 {
		return master.Test{}, nil
	}
	_, err := choose(r.Args[0], "link")
	return master.LinkService{Function: ft12.TestLink}, err
}

func parameter(r Request, t Target) (master.Request, error) {
	fits := func(kind asdu.Type) bool { return kind.IsParameter() || kind == asdu.ParameterActivate }
	p, err := t.point(r.Args, fits, "110 to 113")
	if err != nil {
		return nil, err
	}
	if p.Type == asdu.ParameterActivate {
		state, err := choose(r.Args[2], "off", "on")
		return master.Activate{IOA: p.IOA, On: state == 1}, err
	}

	kind, kindErr := choose(r.Kind, "threshold", "smoothing", "low", "high") // in the order of KPA (7.2.6.24)
	value, valueErr := p.ParseValue(r.Args[2])
	return master.Parameter{Point: p, Kind: master.Threshold + master.ParameterKind(kind), Value: value}, errors.Join(kindErr, valueErr)
}

func reset(r Request, _ Target) (master.Request, error) {
	if len(r.Args) == 0 {
		return master.Reset{}, nil
	}
	switch strings.ToLower(r.Args[0]) {
	case "process":
		return master.Reset{}, nil
	case "events":
		return master.Reset{Events: true}, nil
	case "link":
		return master.LinkService{Function: ft12.ResetLink}, nil
	case "user":
		return master.LinkService{Function: ft12.ResetProcess}, nil
	}
	return nil, message.Errorf("%q is none of process, events, link, user", r.Args[0])
}

func send(r Request, t Target) (master.Request, error) {
	hex := strings.ReplaceAll(strings.Join(r.Args, " "), "−", "") // a dash between octets, taken for a minus
	return t.plan.Raw(hex, r.AsFrame)
}

func private(r Request, t Target) (master.Request, error) {
	octets, err := t.PrivateASDU(asdu.Activation, r.Args[0], r.Args[1], r.Args[2])
	return master.Raw{Octets: octets}, err
}

func (r Request) file(t Target) (transfer.Entry, error) {
	ioa, err := t.Address(r.Args[0])
	return transfer.Unlisted(transfer.Name{IOA: ioa, NOF: r.NOF}), err
}

func listing(r Request, t Target) (master.Request, error) {
	if len(r.Args) == 0 {
		return master.List{}, nil
	}
	of, err := r.file(t)
	return master.List{Of: of}, err
}

// download has no Store yet: that needs the connection.
func download(r Request, t Target) (master.Request, error) {
	if r.Release {
		return nil, message.Errorf("only a relay's record can be released: leave --release out")
	}
	e, err := r.file(t)
	if err == nil && r.Output != "" {
		err = sheet.CheckTarget(r.Output)
	}
	return master.Download{File: e}, err
}

func upload(r Request, t Target) (master.Request, error) {
	e, err := r.file(t)
	if err != nil {
		return nil, err
	}
	f, err := filestore.LoadFile(Unshielded(r.Args[1]), e.Name)
	return master.Upload{File: f}, err
}

func deletion(r Request, t Target) (master.Request, error) {
	e, err := r.file(t)
	return master.Delete{File: e.Name}, err
}
