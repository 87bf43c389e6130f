package bay

import (
	"regexp"
	"slices"
	"strings"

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

func (r Role) String() string {
	return [...]string{"Protection start", "Trip", "Breaker", "Reclose"}[r]
}

// Signals holds the position of the digital channel of each Role.
type Signals [4]int

// words matches any of some whole words, or any of some parts of a word.
func words(whole, parts string) *regexp.Regexp {
	const apart = `[^\p{Latin}\p{Cyrillic}]`
	return regexp.MustCompile(`(?i)(?:^|` + apart + `)(?:` + whole + `)(?:$|` + apart + `)|` + parts)
}

// roleNames are tried in order. The first holds what merely mentions a trip or a breaker.
var roleNames = []struct {
	role Role
	name *regexp.Regexp
}{
	{noRole, words(`blk|bf|50bf|osc|trig|tcs|rdy`, `block|fail|ready|superv|alarm|trigger|record|lockout|spring|блок|неиспр|уров|闭锁|失灵|告警|录波|充电`)},
	{Reclose, words(`ar|79|awe|апв`, `reclos|wiedereinsch|重合`)},
	{Start, words(`pkp|pu|str|anr`, `start|pick.?up|anreg|пуск|启动|起动`)},
	{Breaker, words(`52[ab]?|рпо|рпв|twj|hwj`, `分位|合位|跳位|位置`)},
	{Trip, words(`op|tr|aus|86|94|87[a-z]*`, `trip|operate|ausl[oö]|откл|сраб|跳|动作`)},
	{Breaker, words(`cb|bkr|brk|ls|q0`, `breaker|pole open|выключател|断路器`)},
}

func roleOf(name string) Role {
	for _, r := range roleNames {
		if r.name.MatchString(name) {
			return r.role
		}
	}
	return noRole
}

// Edge is the first sample from one on at which a channel gives its role's news, or None.
// For a breaker that is any change, since its contact may be of either kind.
func (r Role) Edge(s record.Status, from int) int {
	for i := max(1, from); i < len(s.On); i++ {
		if s.On[i] == s.On[i-1] {
			continue
		}
		if r == Breaker || s.On[i] != s.NormallyOn {
			return i
		}
	}
	return None
}

// signalsOf gives each bay the earliest signal of each role, among those that are named no more like another bay.
func signalsOf(w *record.Waveform, bays []group) []Signals {
	signals := slices.Repeat([]Signals{{None, None, None, None}}, len(bays))
	edges := make([]int, len(w.Digital))
	for channel, s := range w.Digital {
		if !slices.Contains(s.On, !s.On[0]) {
			continue
		}
		role := roleOf(s.Name)
		if role == noRole {
			continue
		}
		edges[channel] = role.Edge(s, 0)
		if edges[channel] == None {
			continue
		}

		for _, owner := range owners(s, bays) {
			held := signals[owner][role]
			if held == None || edges[channel] < edges[held] {
				signals[owner][role] = channel
			}
		}
	}
	return signals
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
