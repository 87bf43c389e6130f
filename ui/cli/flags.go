package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/pointlist"
	"probe101/project/sheet"
	"probe101/ui/internal/say"
)

// flags holds the settings given on the command line, as they were typed.
type flags struct {
	*pflag.FlagSet
	// prefix stands before the name of each, for a command's second line.
	prefix string
}

// Changed reports a setting's flag that was given.
func (f *flags) Changed(name string) bool { return f.FlagSet.Changed(f.prefix + name) }

// Lookup returns a setting's flag.
func (f *flags) Lookup(name string) *pflag.Flag { return f.FlagSet.Lookup(f.prefix + name) }

func addFlags(root *cobra.Command, ps *projects) *flags {
	f := root.PersistentFlags()
	f.SortFlags = false
	f.StringVar(&ps.project, "project", "", "take settings and points from this project `FILE` and record into it; made if missing")
	f.StringVar(&ps.types, "types", "", "`FILE` of private type definitions")
	f.BoolVar(&ps.json, "json", false, "print one JSON object a line")
	f.BoolVar(&ps.yes, "yes", false, "send what changes the station without asking")

	return addSettings(root, f, "")
}

// addSettings gives each setting a flag. The help shows those of the connection.
func addSettings(c *cobra.Command, f *pflag.FlagSet, prefix string) *flags {
	defaults := project.DefaultSettings()
	for _, field := range project.Fields {
		name := prefix + field.Flag
		usage := strings.ToLower(field.Label[:1]) + field.Label[1:] + ": " + field.Help
		if field.Switch {
			f.Bool(name, field.Get(defaults) == "true", usage)
		} else {
			f.String(name, field.Get(defaults), usage)
		}
		f.Lookup(name).Hidden = field.Page != project.ConnectionPage
		_ = c.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(field.Choices, cobra.ShellCompDirectiveDefault)) // the flag exists
	}
	return &flags{FlagSet: f, prefix: prefix}
}

// given lists the settings that were named.
func (f *flags) given() (names []string) {
	for _, field := range project.Fields {
		if f.Changed(field.Flag) {
			names = append(names, field.Flag)
		}
	}
	return names
}

// override lays the flags over some settings.
func (ps *projects) override(s project.Settings, role project.Role) (project.Settings, error) {
	if ps.flags.Changed("stations") {
		s.Stations = ps.flags.Lookup("stations").Value.String()
	}
	s, hasChosen := ps.withNamedStation(s)
	storedLink := s.LinkAddr
	hadOneAddress := s.CA == s.LinkAddr
	s.Role = role
	if ps.flags.Changed("port") {
		s = s.WithPort(ps.flags.Lookup("port").Value.String())
	}

	for _, field := range project.Fields {
		flag := ps.flags.Lookup(field.Flag)
		if !flag.Changed || (hasChosen && field.Flag == "stations") {
			continue
		}
		if err := field.Set(&s, flag.Value.String()); err != nil {
			return s, fmt.Errorf("--%s: %w", flag.Name, err)
		}
	}

	if ps.types != "" {
		types, err := readTypes(ps.types)
		if err != nil {
			return s, err
		}
		s.Types = types
	}
	if s.Descriptor().Relays {
		return ps.forRelays(s, hadOneAddress || s.LinkAddr != storedLink)
	}
	return s, cmp.Or(s.Validate(), ps.checkFixedSizes(s))
}

// withNamedStation puts a stored further station first, where --ca names it. A relay is also named by its link address.
func (ps *projects) withNamedStation(s project.Settings) (_ project.Settings, hasChosen bool) {
	names := func(flag string, address int) bool {
		given, isWhole := point.ParseWhole(ps.flags.Lookup(flag).Value.String())
		return ps.flags.Changed(flag) && isWhole && int(given) == address
	}
	namesFirstAnew := ps.flags.Changed("stations") && ps.flags.Changed("link-addr")
	if namesFirstAnew || s.CA == 0 || s.Validate() != nil {
		return s, false
	}

	byLink := s.Descriptor().Relays && !ps.flags.Changed("ca") && !names("link-addr", s.LinkAddr)
	for _, further := range s.FurtherStations() {
		if names("ca", further.CA) || (byLink && names("link-addr", further.Link)) {
			return s.WithFirst(further), true
		}
	}
	return s, false
}

// withKnownRelay gives a relay that --ca names the link address under which the settings or the list have it.
func (ps *projects) withKnownRelay(s, stored project.Settings, points []point.Point) (project.Settings, error) {
	stored.Protocol = s.Protocol
	link, isKnown := stored.LinkOf(asdu.CA(s.CA), points)
	switch {
	case !s.Descriptor().Relays || !ps.flags.Changed("ca") || !isKnown || link == s.LinkAddr:
	case !ps.flags.Changed("link-addr"):
		s.LinkAddr = link
	case s.CA != stored.CA:
		return s, fmt.Errorf("the relay with common address %d has link address %d, and not %d: leave --link-addr out, or correct --stations", s.CA, link, s.LinkAddr)
	}
	return s, nil
}

// forRelays refuses a setting that a relay would pass over. Its common address follows its link address, unless they are known to differ.
func (ps *projects) forRelays(s project.Settings, followsLink bool) (project.Settings, error) {
	for _, field := range project.Fields {
		if ps.flags.Changed(field.Flag) && !field.AppliesTo(s) && field.Get(s) != field.Get(project.DefaultSettings()) {
			return s, fmt.Errorf("%s has no setting --%s: leave it out", s.Descriptor().Name(), ps.flags.prefix+field.Flag)
		}
	}
	if followsLink && !ps.flags.Changed("ca") {
		s.CA = s.LinkAddr
	}
	return s, s.Validate()
}

// checkFixedSizes refuses a size that the protocol would pass over.
func (ps *projects) checkFixedSizes(s project.Settings) error {
	fixed := s.Descriptor().FixedSizes
	differs := func(flag string, given, wanted int) bool { return ps.flags.Changed(flag) && given != wanted }
	if s.Descriptor().HasFixedSizes() && (differs("cot-size", s.COTSize, fixed.COT) || differs("ca-size", s.CASize, fixed.CA) || differs("ioa-size", s.IOASize, fixed.IOA)) {
		return fmt.Errorf("%s has fixed field sizes (%s): leave their flags out", s.Descriptor().Name(), s.SizesText())
	}
	return nil
}

// namedProtocol is empty unless the flag was given.
func (f *flags) namedProtocol() trace.Protocol {
	if !f.Changed("protocol") {
		return ""
	}
	return trace.Protocol(strings.TrimSpace(f.Lookup("protocol").Value.String()))
}

func readTypes(path string) (string, error) {
	data, err := sheet.ReadFile(path, 2*asdu.MaxDefinitions)
	if err != nil {
		return "", err
	}
	text, _, _, err := pointlist.DecodeText(data, "")
	return text, err
}

// settingLine is a setting in JSON.
type settingLine struct {
	Flag  string `json:"flag"`
	Value string `json:"value"`
}

type settingsCmd struct{ *projects }

func (cmd settingsCmd) settingsCommand() *cobra.Command {
	return cmd.command("settings", "List every setting's flag, with its value", cmd.listSettings)
}

func (cmd settingsCmd) listSettings(context.Context, []string) error {
	s, _, err := cmd.settings(project.Imported)
	if err != nil {
		return err
	}
	for _, f := range project.Fields {
		l := settingLine{Flag: f.Flag, Value: f.Get(s)}
		emit(cmd.console, l, "--%-18s %-7s %s: %s", l.Flag, l.Value, f.Label, f.Help)
	}
	return nil
}

func addOutput(c *cobra.Command, path *string, formats string) {
	c.Flags().StringVarP(path, "output", "o", "", "the `FILE` to write: "+formats)
}

func requireOutput(c *cobra.Command, path *string, formats string) {
	addOutput(c, path, formats)
	_ = c.MarkFlagRequired("output") // the flag exists
}

func addSpan(c *cobra.Command, span *time.Duration) {
	c.Flags().DurationVar(span, "for", 0, "stop after this time, as in 10s; otherwise Ctrl+C stops")
}

// count is a flag's whole number, read as a setting is. The flag library's own would take 010 for 8.
type count struct{ target *int }

func addCount(f *pflag.FlagSet, target *int, name string, preset int, usage string) {
	*target = preset
	f.Var(count{target: target}, name, usage)
}

func (c count) Type() string   { return "int" }
func (c count) String() string { return strconv.Itoa(*c.target) }

func (c count) Set(text string) error {
	n, isWhole := point.ParseWhole(text)
	if !isWhole || n > math.MaxInt32 {
		return errors.New("write a whole number of 0 or more")
	}
	*c.target = int(n)
	return nil
}

// choose returns the position of a word among the allowed ones.
func choose(word string, allowed ...string) (int, error) {
	if i := slices.Index(allowed, strings.ToLower(word)); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%s is none of %s", strconv.Quote(word), strings.Join(allowed, ", "))
}

// languageFlag implements pflag.Value.
type languageFlag struct{ tag *say.Tag }

func (languageFlag) Type() string     { return "language" }
func (f languageFlag) String() string { return string(*f.tag) }

func (f languageFlag) Set(text string) error {
	tag, found := say.Match(text)
	if !found {
		return fmt.Errorf("the languages are %v", say.Tags())
	}
	*f.tag = tag
	return nil
}
