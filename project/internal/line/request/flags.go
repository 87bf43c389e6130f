package request

import (
	"strconv"

	"github.com/spf13/pflag"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

func groupFlag(usage string) func(*pflag.FlagSet, *Options) {
	return func(set *pflag.FlagSet, o *Options) { WholeVar(set, &o.Group, "group", 0, usage) }
}

func commandFlags(set *pflag.FlagSet, o *Options) {
	set.BoolVar(&o.Select, "select", false, "select, then execute")
	WholeVar(set, &o.Qualifier, "qualifier", 0, "1 short pulse, 2 long pulse, 3 persistent; for a set point, QL")
	set.BoolVar(&o.TestBit, "test", false, "set the test bit")
}

func clockFlags(set *pflag.FlagSet, o *Options) {
	set.BoolVar(&o.MeasureDelay, "delay", false, "measure and load the line's delay first")
	set.BoolVar(&o.UTC, "utc", false, "send UTC, not local time")
	set.BoolVar(&o.Local, "local", false, "send this computer's local time, whatever the station's --zone")
	set.StringVar(&o.Time, "time", "", "send this time, as in 2026-03-14T09:26:53")
	set.BoolVar(&o.Broadcast, "broadcast", false, "to all stations on the line")
	set.BoolVar(&o.Weekday, "weekday", false, "fill in the day of the week")
	set.BoolVar(&o.SummerTime, "summer-time", false, "set the summer-time bit in summer")
}

func parameterFlags(set *pflag.FlagSet, o *Options) {
	set.StringVar(&o.Kind, "kind", "threshold", "threshold, smoothing, low or high")
}

func sendFlags(set *pflag.FlagSet, o *Options) {
	set.BoolVar(&o.AsFrame, "frame", false, "send the octets unwrapped even if they are no sound frame")
}

func nameFlag(preset transfer.Kind) func(*pflag.FlagSet, *Options) {
	const usage = "the name of file, `NOF`: 1 transparent, 2 disturbance, 3 events, 4 analogue, or a fault number"
	return func(set *pflag.FlagSet, o *Options) { WholeVar(set, &o.NOF, "name", uint16(preset), usage) }
}

func getFlags(set *pflag.FlagSet, o *Options) {
	nameFlag(transfer.Transparent)(set, o)
	set.StringVarP(&o.Output, "output", "o", "", "the `FILE` to write; of a relay's record, .cfg or .cff gives COMTRADE")
	set.BoolVar(&o.Release, "release", false, "IEC 103: then tell the relay that it may delete the record")
}

// whole is a flag's number, read as an address or a setting is. The flag library's own would take 010 for 8.
type whole[T ~uint8 | ~uint16] struct{ target *T }

// WholeVar adds a flag for a whole number.
func WholeVar[T ~uint8 | ~uint16](set *pflag.FlagSet, target *T, name string, preset T, usage string) {
	*target = preset
	set.Var(whole[T]{target: target}, name, usage)
}

func (w whole[T]) Type() string   { return "uint" }
func (w whole[T]) String() string { return strconv.Itoa(int(*w.target)) }

func (w whole[T]) Set(text string) error {
	most := ^T(0)
	n, isWhole := point.ParseWhole(text)
	if !isWhole || n > uint32(most) {
		return message.Errorf("write a whole number from 0 to %d", most)
	}
	*w.target = T(n)
	return nil
}
