package advice

import (
	"testing"

	"probe101/engine/diagnose"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
)

func lineOf(role settings.Role, totals diagnose.Totals) Line {
	plan := settings.Assume(settings.Default()).As(role)
	return Line{Plan: plan, Project: plan.Settings, Totals: totals}
}

func TestOnlyLastingSilenceIsWorthAWord(t *testing.T) {
	fixture.Equal(t, lineOf(settings.Master, diagnose.Totals{Unanswered: 2}).Hint().Text, "")
	fixture.Contains(t, lineOf(settings.Master, diagnose.Totals{Unanswered: 3}).Hint().Text, "No answer from link address 1")
}

func TestNoisePointsToTheRateAndTheParity(t *testing.T) {
	fixture.Contains(t, lineOf(settings.Master, diagnose.Totals{Garbled: 3}).Hint().Text, "Check the rate and the parity")
}

func TestALostPortNeedsNoAdviceOnTheCable(t *testing.T) {
	l := lineOf(settings.Master, diagnose.Totals{Unanswered: 3})
	l.PortLost = true
	fixture.Equal(t, l.Hint().Text, "")
}

func TestASlaveThatIsNeverCalledPointsToItsAddress(t *testing.T) {
	fixture.Contains(t, lineOf(settings.Slave, diagnose.Totals{RX: 4}).Hint().Text, "none for link address 1")
}
