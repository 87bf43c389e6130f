package sequence

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/pflag"

	"probe101/engine/message"
)

// nearest returns the candidate that is most like a word. There must be one.
func nearest(word string, candidates []string) string {
	const compared = 60 // characters, which bounds the work on a long list
	word = fmt.Sprintf("%.*s", compared, strings.ToLower(word))

	var best string
	least := math.MaxInt
	for _, candidate := range candidates {
		distance := levenshtein.ComputeDistance(word, strings.ToLower(candidate))
		if distance < least {
			best = candidate
			least = distance
		}
	}
	return best
}

func notOneOf(word string, what message.Text, candidates []string) error {
	return message.Errorf("%.60q is no %s; the nearest is %q", word, what, nearest(word, candidates))
}

// withNearestFlag adds the flag that was likely meant to the error about an unknown one.
func withNearestFlag(err error, set *pflag.FlagSet) error {
	unknown, isUnknown := errors.AsType[*pflag.NotExistError](err)
	switch {
	case errors.Is(err, pflag.ErrHelp):
		return message.Errorf("a step has no --help: the manual lists the steps")
	case !isUnknown:
		return err
	case unknown.GetSpecifiedShortnames() != "":
		return message.Errorf("-%.60s is no flag of this step. If it is a name, put -- before it, and the flags before that", unknown.GetSpecifiedShortnames())
	}

	var names []string
	set.VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return notOneOf("--"+unknown.GetSpecifiedName(), "flag of this step", names)
}
