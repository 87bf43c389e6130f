package request

import (
	"strings"

	"github.com/spf13/pflag"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/protocols"
	"probe101/engine/transfer"
)

// Form is how the requests of one verb are written.
type Form struct {
	Verb Verb
	// Args has a word for each argument: in brackets if it may be left out, and with dots if it may repeat.
	Args    string
	Purpose string

	flags func(*pflag.FlagSet, *Options)
	// A request that stations or relays do not have lacks that resolver.
	resolve, atRelay resolver
}

type resolver func(Request, Target) (master.Request, error)

func (f Form) resolverFor(protocol *protocols.Descriptor) resolver {
	if protocol.Relays {
		return f.atRelay
	}
	return f.resolve
}

// Forms has every verb, in the order of the help.
var Forms = []Form{
	{
		Verb:    Interrogate,
		Purpose: "Interrogate the station or a group",
		flags:   groupFlag("only group `N`, 1 to 16"),
		resolve: interrogation,
		atRelay: relayInterrogation,
	},
	{
		Verb:    Command,
		Args:    "TYPE IOA VALUE",
		Purpose: "Send a command or set point, types 45 to 51, in IEC 104 also 58 to 64, and in IEC 103 type 20",
		flags:   commandFlags,
		resolve: command,
		atRelay: generalCommand,
	},
	{
		Verb:    Clock,
		Purpose: "Set the station's clock",
		flags:   clockFlags,
		resolve: clock,
		atRelay: clock,
	},
	{
		Verb:    Counters,
		Args:    "read|freeze|freeze-reset|reset",
		Purpose: "Read, freeze or reset the counters",
		flags:   groupFlag("only counter group `N`, 1 to 4"),
		resolve: counters,
	},
	{
		Verb:    Delay,
		Purpose: "Measure the line's delay and load it",
		resolve: func(Request, Target) (master.Request, error) { return master.Delay{}, nil },
	},
	{
		Verb:    Read,
		Args:    "IOA",
		Purpose: "Read one object; in IEC 103, generic data: groups, GROUP or GROUP.ENTRY",
		resolve: read,
		atRelay: genericRead,
	},
	{
		Verb:    Test,
		Args:    "[link]",
		Purpose: "Send the test command, or test the link",
		resolve: test,
		atRelay: relayTest,
	},
	{
		Verb:    Parameter,
		Args:    "TYPE IOA VALUE",
		Purpose: "Load a parameter (110 to 112), or turn cyclic transmission on or off (113)",
		flags:   parameterFlags,
		resolve: parameter,
	},
	{
		Verb:    Reset,
		Args:    "[process|events|link|user]",
		Purpose: "Restart the station, clear its events, or reset its link or user process",
		resolve: reset,
		atRelay: relayReset,
	},
	{
		Verb:    Send,
		Args:    "HEX...",
		Purpose: "Send an ASDU, or a whole frame, as it stands",
		flags:   sendFlags,
		resolve: send,
		atRelay: send,
	},
	{
		Verb:    Private,
		Args:    "TYPE IOA FIELDS",
		Purpose: `Send a private type of --types as an activation; FIELDS as in "Level=-0.5, ER=1"`,
		resolve: private,
	},
	{
		Verb:    Files,
		Args:    "[IOA]",
		Purpose: "List the directory, a subdirectory, or a relay's disturbance records",
		flags:   nameFlag(0),
		resolve: listing,
		atRelay: recordList,
	},
	{
		Verb:    Get,
		Args:    "IOA",
		Purpose: "Download a file, or a relay's record by its fault number",
		flags:   getFlags,
		resolve: download,
		atRelay: recordUpload,
	},
	{
		Verb:    Put,
		Args:    "IOA FILE",
		Purpose: "Upload a file",
		flags:   nameFlag(transfer.Transparent),
		resolve: upload,
	},
	{
		Verb:    Delete,
		Args:    "IOA",
		Purpose: "Delete a file in the station",
		flags:   nameFlag(transfer.Transparent),
		resolve: deletion,
	},
	{
		Verb:    Identify,
		Purpose: "Show a relay's identification, in IEC 103",
		atRelay: func(Request, Target) (master.Request, error) { return master.Identify{}, nil },
	},
}

func formOf(verb Verb) (Form, error) {
	var verbs []string
	for _, f := range Forms {
		if f.Verb == verb {
			return f, nil
		}
		verbs = append(verbs, string(f.Verb))
	}
	return Form{}, message.Errorf("%q is no request: write one of %s", verb, strings.Join(verbs, ", "))
}

// Usage is the verb with its arguments.
func (f Form) Usage() string { return strings.TrimSpace(string(f.Verb) + " " + f.Args) }

// AddFlags binds the form's flags to some options.
func (f Form) AddFlags(set *pflag.FlagSet, o *Options) {
	if f.flags != nil {
		f.flags(set, o)
	}
}

func (f Form) checkCount(args []string) error {
	most := len(strings.Fields(f.Args))
	least := most - strings.Count(f.Args, "[")
	if len(args) < least || len(args) > most && !strings.HasSuffix(f.Args, "...") {
		return message.Errorf("wrong number of arguments: write %s", f.Usage())
	}
	return nil
}
