package gateway

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/point"
	"probe101/project/internal/job/runner"
)

// Rows are tested in two passes. The first is quick: a stimulus follows as soon as the one before has arrived.
// It takes a block of rows forwards through one half of their stimuli, and backwards through the other.
// A late value can so be credited to the next row in one half only. The second pass takes each row that is in doubt, by itself.
const blockSize = 25

// follower is an address that has gone along with a row's stimuli.
type follower struct {
	key point.Key
	// answers has one for each step, or nil.
	answers []*arrival
}

func (f follower) first() (step int) {
	return slices.IndexFunc(f.answers, func(a *arrival) bool { return a != nil })
}

func (f follower) count() (n int) {
	for _, a := range f.answers {
		if a != nil {
			n++
		}
	}
	return n
}

// passes is the work on some rows.
type passes struct {
	*stand
	// conclude is given each row's last attempt, and the addresses besides its target that followed.
	conclude func(a *attempt, others []follower)
	// onProgress is told how many rows are left for each pass.
	onProgress func(quick, careful int)

	recent   []*attempt // whose late values may still come
	doubtful []*attempt
}

func (p *passes) run(rows []*row) {
	left := len(rows)
	for block := range slices.Chunk(rows, blockSize) {
		if !p.awaitLinks() {
			return
		}
		p.playBlock(block)
		left -= len(block)
		p.sortOut()
		p.onProgress(left, len(p.doubtful))
	}

	p.pause(p.setup.Within)
	p.sortOut()
	p.settleDoubts()
}

func (p *passes) playBlock(block []*row) {
	before := p.interruptions()
	attempts := p.playBothWays(block)
	for try := 1; try < mostTries && p.interruptions() != before; try++ {
		if !p.awaitHeldBack() {
			break
		}
		before = p.interruptions()
		attempts = p.playBothWays(block)
	}

	for _, a := range attempts {
		if p.halt != nil {
			p.putAtRest(a)
			continue
		}
		if !a.isBroken {
			a.claimAnswers()
		}
		p.recent = append(p.recent, a)
	}
}

func (p *passes) playBothWays(block []*row) (attempts []*attempt) {
	for _, r := range block {
		a := p.newAttempt(r)
		attempts = append(attempts, a)
		p.playQuickly(a, 0)
	}
	for _, a := range slices.Backward(attempts) {
		p.playQuickly(a, 1)
	}
	return attempts
}

func (a *attempt) answers() (all []*arrival) {
	for _, st := range a.steps {
		all = append(all, st.answer)
	}
	return all
}

func (a *attempt) claimAnswers() {
	for _, one := range a.answers() {
		if one != nil {
			one.isClaimed = true
			one.isMisfit = !a.isAllAnswered()
		}
	}
}

// sortOut concludes the attempts whose time is over, unless they are in doubt.
func (p *passes) sortOut() {
	p.recent = slices.DeleteFunc(p.recent, func(a *attempt) bool {
		switch {
		case time.Since(a.lastStep().at) < p.setup.Within:
			return false
		case p.isSure(a):
			p.conclude(a, nil)
		default:
			p.doubtful = append(p.doubtful, a)
		}
		return true
	})
}

// isSure reports a quick attempt that a careful one could add nothing to.
func (p *passes) isSure(a *attempt) bool {
	strays := p.straysOf(a)
	if _, isSuspect := p.suspectLag(a, strays); isSuspect {
		return false
	}

	silent := slices.IndexFunc(a.steps, func(st *step) bool { return !a.isAnswered(st) })
	switch {
	case silent < 0 && !p.lacksTaggedCopy(a, a.steps[0]):
		return true
	case silent < 0: // tagged copies that were not waited for look like further changes
	case a.isToBeLearnt():
		return len(strays[0]) == 0 && a.target == point.Key{}
	case a.isBroken:
		hasComeLate := slices.ContainsFunc(p.watch.at(a.target, a.steps[silent].mark), func(one *arrival) bool { return isMarked(a.row, &one.Reading) })
		return a.steps[silent].isInvalid && a.steps[silent].answer == nil && !hasComeLate
	}
	// Wrong values are sure only if each stimulus brought one change, and no further one came.
	return !slices.ContainsFunc(slices.Concat(strays[0][a.target], strays[1][a.target]), p.isStray)
}

// straysOf returns, for each half, the changes in its time that nothing surely accounts for.
func (p *passes) straysOf(a *attempt) (strays [2]map[point.Key][]*arrival) {
	for half := range strays {
		strays[half] = map[point.Key][]*arrival{}
		steps := slices.DeleteFunc(slices.Clone(a.steps), func(st *step) bool { return st.half != half })
		if len(steps) == 0 {
			continue
		}

		end := steps[len(steps)-1].at.Add(p.setup.Within)
		for _, one := range p.watch.since(steps[0].mark) {
			if one.Arrival.After(end) {
				break
			}
			if p.isStray(one) || one.isMisfit {
				strays[half][one.key] = append(strays[half][one.key], one)
			}
		}
	}
	return strays
}

// suspectLag looks for another address that has changed with both halves, and says how soon after the first stimulus.
func (p *passes) suspectLag(a *attempt, strays [2]map[point.Key][]*arrival) (lag time.Duration, isSuspect bool) {
	for key, changes := range strays[0] {
		isTooFew := len(changes) < 2 || len(strays[1][key]) == 0
		if isTooFew || p.isOwn(a, key) || !slices.ContainsFunc(slices.Concat(changes, strays[1][key]), p.isStray) {
			continue
		}
		since := changes[0].Arrival.Sub(a.steps[0].at)
		if !isSuspect || since < lag {
			lag = since
		}
		isSuspect = true
	}
	return lag, isSuspect
}

// isOwn reports the target of this row, or of another that the map gives the same point of the station.
func (p *passes) isOwn(a *attempt, key point.Key) bool {
	return key == a.target || slices.Contains(p.shared[a.Field.Key()], key)
}

// settleDoubts begins with the likeliest causes, since what they account for clears other rows.
func (p *passes) settleDoubts() {
	lags := map[*attempt]time.Duration{}
	for _, a := range p.doubtful {
		if a.isAllAnswered() {
			lags[a], _ = p.suspectLag(a, p.straysOf(a))
		}
	}
	slices.SortStableFunc(p.doubtful, func(a, b *attempt) int { return cmp.Compare(lags[a], lags[b]) })

	for i, quick := range p.doubtful {
		p.onProgress(0, len(p.doubtful)-i)
		if p.isSure(quick) {
			p.conclude(quick, nil)
			continue
		}
		careful, others := p.retest(quick)
		if p.halt != nil {
			return
		}
		p.conclude(careful, others)
	}
}

// retest tries again where a link was lost meanwhile, since the gateway is then not to blame.
func (p *passes) retest(quick *attempt) (*attempt, []follower) {
	p.awaitLeftovers(quick)
	for range mostTries {
		if !p.awaitLinks() {
			break
		}
		before := p.interruptions()
		careful := p.playCarefully(quick.row)
		others := p.followersOf(careful, quick)
		if p.interruptions() == before && isUp(p.Upper) && isUp(p.Field) {
			return careful, others
		}
	}
	p.stop(runner.NoLink, "A link is lost again and again. Check both lines.")
	return nil, nil
}

// followersOf finds the other addresses that went along with both attempts, and that stand still when the point does.
func (p *passes) followersOf(careful, quick *attempt) []follower {
	const leastChanges = 3
	var found []follower
	seen := map[point.Key]bool{}
	for _, one := range p.watch.since(careful.steps[0].mark) {
		if seen[one.key] || !p.isStray(one) || p.isOwn(careful, one.key) {
			continue
		}
		seen[one.key] = true
		f := p.follow(careful, one.key)
		if f.count() >= leastChanges && p.follow(quick, one.key).count() > 0 {
			found = append(found, f)
		}
	}
	if len(found) == 0 && (len(seen) == 0 || !careful.isAllAnswered()) {
		return nil
	}

	calm := p.watch.mark()
	p.pause(p.setup.Within)
	for key := range seen {
		p.restless[key] = countChanges(p.watch.at(key, calm)) > 0
	}
	found = slices.DeleteFunc(found, func(f follower) bool { return p.restless[f.key] })
	for _, f := range found {
		p.disturbed[f.key] = true
		p.claimStrays(quick, f.key)
	}
	return found
}

// follow pairs each step with the next change at an address, if that came in the step's time.
func (p *passes) follow(a *attempt, key point.Key) follower {
	f := follower{key: key, answers: make([]*arrival, len(a.steps))}
	last := -1
	for i, st := range a.steps {
		for _, one := range p.watch.at(key, st.mark) {
			if one.isChange && one.position > last && one.Arrival.Sub(st.at) <= p.setup.Within {
				f.answers[i] = one
				last = one.position
				break
			}
		}
	}
	return f
}

// claimStrays accounts for one change at an address for each step of an attempt.
func (p *passes) claimStrays(a *attempt, key point.Key) {
	for _, st := range a.steps {
		changes := p.watch.at(key, st.mark)
		i := slices.IndexFunc(changes, p.isStray)
		if i >= 0 && changes[i].Arrival.Sub(st.at) <= p.setup.Within {
			changes[i].isClaimed = true
		}
	}
}
