package bay

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/engine/record"
)

// Role is what a digital channel says about a fault.
type Role int

// The roles.
const (
	Start Role = iota
	Trip
	Breaker
	Reclose
	noRole Role = -1
)

// Roles lists them all.
var Roles = []Role{Start, Trip, Breaker, Reclose}

func (r Role) String() string { return r.Message().String() }

// Message implements message.Source.
func (r Role) Message() message.Text {
	return [...]message.Text{"Protection start", "Trip", "Breaker", "Reclose"}[r]
}

// Signals holds the position of the digital channel of each Role.
type Signals [4]int

// words matches any of some whole words, or any of some parts of a word.
func words(whole, parts string) *regexp.Regexp {
	const apart = `[^\p{Latin}\p{Cyrillic}]`
	return regexp.MustCompile(`(?i)(?:^|` + apart + `)(?:` + whole + `)(?:$|` + apart + `)|` + parts)
}

// Rank is how surely a signal has its role.
type Rank int

// The ranks. Only trips have the higher one.
const (
	Function Rank = iota // a protection function says that it has operated
	Output               // the relay's own trip
)

// Signal is a digital channel that changes, and whose name gives it a role.
type Signal struct {
	Channel int
	Role    Role
	Rank    Rank
}

// roleNames are tried in order. The first holds what merely mentions a trip or a breaker.
var roleNames = []struct {
	role Role
	name *regexp.Regexp
}{
	{Trip, regexp.MustCompile(`(?i)^\W*(?:86\pL?\W+lock.?out|(?:50)?bf\W+trip|breaker fail\w* trip)`)},
	{noRole, words(`blk|bf|50bf|stbf|osc|trig|tcs|rdy|vts|cts|lop|led|enable|perm|prep|бнн|кцн|кцт|оу|по|ио|разр|выв|бл`,
		`block|fail|ready|superv|monitor|fuse|alarm|trigger|record|lockout|spring|permi|manual|bloq|blocage|überwach|`+
			`блок|неиспр|уров|орган|разреш|запрет|сигнализ|闭锁|失灵|告警|录波|充电|断线|压板|手跳`)},
	{Reclose, words(`ar|79|awe|апв`, `reclos|wiedereinsch|réencl|reencl|reenganch|recierre|重合`)},
	{Start, words(`pkp|pu|str|anr`, `start|pick.?up|anreg|démarr|demarr|arranq|пуск|启动|起动`)},
	{Breaker, words(`52[ab]?|рпо|рпв|twj|hwj`, `отключ[её]н(?:$|[^и])|включ[её]н(?:$|[^и])|分位|合位|跳位|位置`)},
	{noRole, tripElement},
	{Trip, words(`op|tr|trp|tp[abc]|aus|86[tb]?|87[lrutgb]|94|disp|d[ée]clt?|z\dg?t|m\dpt|(?:5[01]|67)[pgnq]\d?t`, `trip|operate|deslig|scatto|wyłącz|off command|ausl[oö]|déclench|declench|dispar|откл|сраб|跳|动作|出口`)},
	{Start, words(`(?:5[01]|67)[pgnq]\d?`, `^\W*3?i[0noe]?>+\d?\s*$`)}, // a measuring element that has picked up
	{Breaker, words(`cb|bkr|brk|ls|q0`, `breaker|pole open|disjonct|interruptor|disjuntor|выключател|断路器`)},
}

var (
	// tripElement is a measuring element of a scheme that has one to block and one to trip, as in "Откл I2".
	tripElement = words(`откл\.? ?(?:[dд]?[iuz]\d?\pL*|рс|рнм\pL*)`, `(?:[dд]?[iuz]\d|рс) ?откл`)

	// outputWords are all that the name of a trip output holds. Anything else names a function.
	outputWords = regexp.MustCompile(`(?i)^(?:trip(?:ped|ping)?|trp|aus(?:l[oö]e?sung|kommando)?|d[ée]cl(?:t|enchement)?|disp(?:aro)?|desligamento|scatto|` +
		`откл(?:ючение|ючить)?|срабатывание|general|generale?s?|g[ée]n[ée]ral|gen|main|master|any|common|final|prot(?:ection|ecci[oó]n)?|schutz|relay|relais|` +
		`out(?:put)?|cmd|command|coil|cb|bkr|breaker|ls|buscb|tiecb|pole|ph|phase|fase|[abcrst]|l[abc]?|p|pt|trip[abcl]|tp[abc]|ptrip|do|bo|k|rl|` +
		`реле|защит[аы]?|от|общее|выключателя|эмо|ф|[авс]|вн|нн|сн|(?:保护|总|三相?|相|永|单|开关|断路器|跳闸?|出口|动作)+)$`)
	letterRuns = regexp.MustCompile(`\p{Han}+|[\p{Latin}\p{Cyrillic}]+`)
	// functionCode is a device number such as 51 or 87, which names a function.
	functionCode = regexp.MustCompile(`(?:^|[^\d.])(?:2[17]|4[69]|5[019]|6[47]|8[17])(?:$|[^\d.])|[<>]`)
)

func roleOf(name string) Role {
	for _, r := range roleNames {
		if r.name.MatchString(name) {
			return r.role
		}
	}
	return noRole
}

func rankOf(name string) Rank {
	runs := letterRuns.FindAllString(name, -1)
	namesMore := slices.ContainsFunc(runs, func(run string) bool { return !outputWords.MatchString(run) })
	if namesMore || len(runs) == 0 || functionCode.MatchString(name) {
		return Function
	}
	return Output
}

// restingState comes from the samples, since many CFGs give a wrong one.
// A signal that is on at the start, and then off for good, was active when the record began.
func restingState(s record.Status) bool {
	return s.On[0] && (s.On[len(s.On)-1] || s.NormallyOn)
}

// Edge is the first sample from one on at which a channel gives its role's news, or None.
// For a breaker that is any change, since its contact may be of either kind.
func (r Role) Edge(s record.Status, from int) int {
	for i := max(1, from); i < len(s.On); i++ {
		if s.On[i] == s.On[i-1] {
			continue
		}
		if r == Breaker || s.On[i] != restingState(s) {
			return i
		}
	}
	return None
}

// TripOnAtStart names a trip output that is on from the first sample. It may have tripped before, or be on while it rests.
func TripOnAtStart(w *record.Waveform) (name string, found bool) {
	for _, s := range w.Digital {
		if len(s.On) > 0 && s.On[0] && !s.NormallyOn && roleOf(s.Name) == Trip && rankOf(s.Name) == Output {
			return strings.TrimSpace(s.Name), true
		}
	}
	return "", false
}

// RecordsBreaker reports a channel that would change if the relay tripped, or its breaker moved.
func RecordsBreaker(w *record.Waveform) bool {
	return slices.ContainsFunc(w.Digital, func(s record.Status) bool {
		role := roleOf(s.Name)
		return role == Breaker || role == Trip && rankOf(s.Name) == Output
	})
}

// signalsOf gives each bay the signals that are named no more like another bay.
func signalsOf(w *record.Waveform, bays []group) [][]Signal {
	signals := make([][]Signal, len(bays))
	for channel, s := range w.Digital {
		if len(s.On) == 0 || !slices.Contains(s.On, !s.On[0]) {
			continue
		}
		signal := Signal{Channel: channel, Role: roleOf(s.Name)}
		if signal.Role == noRole || signal.Role.Edge(s, 0) == None {
			continue
		}
		if signal.Role == Trip {
			signal.Rank = rankOf(s.Name)
		}
		for _, owner := range owners(s, bays) {
			signals[owner] = append(signals[owner], signal)
		}
	}
	return signals
}

// firstOf takes for each role the earliest signal of the highest rank.
func firstOf(w *record.Waveform, signals []Signal) Signals {
	edge := func(s Signal) int { return s.Role.Edge(w.Digital[s.Channel], 0) }
	first := Signals{None, None, None, None}
	for _, role := range Roles {
		own := slices.DeleteFunc(slices.Clone(signals), func(s Signal) bool { return s.Role != role })
		if len(own) > 0 {
			first[role] = slices.MinFunc(own, func(a, b Signal) int { return cmp.Or(cmp.Compare(b.Rank, a.Rank), cmp.Compare(edge(a), edge(b))) }).Channel
		}
	}
	return first
}

// owners lists the bays that a signal is named most like. That is all of them where it names none.
func owners(s record.Status, bays []group) []int {
	const byChance = 2 // characters

	l := newLabel(strings.TrimSpace(s.Name), s.Circuit)
	var kinships []int
	for _, g := range bays {
		kinships = append(kinships, max(byChance, g.kinship(l)))
	}

	var found []int
	closest := slices.Max(kinships)
	for i, kinship := range kinships {
		if kinship == closest {
			found = append(found, i)
		}
	}
	return found
}
