package request

import (
	"math"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project/sheet"
)

func relayInterrogation(r Request, _ Target) (master.Request, error) {
	if r.Group != 0 {
		return nil, message.Errorf("a relay has no interrogation groups: leave --group out")
	}
	return master.Interrogation{}, nil
}

func generalCommand(r Request, t Target) (master.Request, error) {
	if kind, _ := t.points.Format().ParseType(r.Args[0]); kind != asdu.GeneralCommand {
		return nil, message.Errorf("a relay takes only the general command, type 20, as in: command 20 160/16 on")
	}
	if r.Select || r.Qualifier != 0 || r.TestBit {
		return nil, message.Errorf("a relay's command has no select, qualifier or test bit, and acts at once: leave them out")
	}
	p, err := t.point(r.Args, asdu.Type.IsCommand, "20")
	if err != nil {
		return nil, err
	}
	if _, _, position := p.IOA.RelayParts(); position != 0 {
		return nil, message.Errorf("%d is a measurand, which takes no command: write FUN/INF", p.IOA)
	}

	value, err := p.ParseValue(r.Args[2])
	if err != nil {
		return nil, err
	}
	c := master.Command{Point: p, Value: value}
	return c, c.Validate()
}

func genericRead(r Request, _ Target) (master.Request, error) {
	if strings.EqualFold(r.Args[0], "groups") {
		return master.GenericRead{Headings: true}, nil
	}

	groupText, entryText, hasEntry := strings.Cut(r.Args[0], ".")
	group, isGroup := point.ParseWhole(groupText)
	entry, isEntry := point.ParseWhole(entryText)
	if !isGroup || (hasEntry && !isEntry) || max(group, entry) > math.MaxUint8 {
		return nil, message.Errorf("%q is no generic data: write groups, a group such as 3, or an entry such as 3.1. "+
			"A relay's signals are read by interrogate", r.Args[0])
	}

	read := master.GenericRead{Group: uint8(group)}
	if hasEntry {
		read.Entry = new(uint8(entry))
	}
	return read, nil
}

func relayTest(r Request, t Target) (master.Request, error) {
	if len(r.Args) == 0 {
		return nil, message.Errorf("a relay has no test command: write test link")
	}
	return test(r, t)
}

func relayReset(r Request, _ Target) (master.Request, error) {
	switch strings.ToLower(strings.Join(r.Args, "")) {
	case "events":
		return master.Reset{Events: true}, nil
	case "link":
		return master.LinkService{Function: ft12.ResetFrameCount}, nil
	}
	return nil, message.Errorf("a relay cannot be restarted: write reset link for reset FCB, or reset events for reset CU, which destroys its waiting events")
}

func recordList(r Request, _ Target) (master.Request, error) {
	if len(r.Args) > 0 {
		return nil, message.Errorf("a relay has one list of records, and no subdirectories")
	}
	return master.List{}, nil
}

// recordUpload has no Store yet: that needs the connection.
func recordUpload(r Request, t Target) (master.Request, error) {
	name, err := t.plan.FileName(r.Args[0])
	if err == nil && r.Output != "" {
		err = sheet.CheckTarget(r.Output)
	}
	upload := master.Download{File: transfer.RecordEntry(t.ca, name.NOF)}
	if r.Release {
		return master.Release{Download: upload}, err
	}
	return upload, err
}
