package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/app/job"
)

// giveVerdict opens with the verdict, and the reason for one that is not good.
func (s *summary) giveVerdict(verdict homsense.Verdict, reason string) {
	s.doubted = verdict != homsense.Reliable
	switch {
	case verdict == homsense.Reliable:
		s.say("Reliable: this answer is far better than chance, and no distinct one comes near.")
	case reason != "":
		s.say(capitalised(string(verdict)) + ": " + reason + ".")
	case verdict == homsense.Unassessed:
		s.say("Unassessed: this answer was not checked against chance or rivals.")
	default:
		s.say(capitalised(string(verdict)) + ": see the warnings.")
	}
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// reasons are the codes of the warnings that explain a verdict, as prefixes. Advice that is known to help comes first.
var reasons = []string{
	"try_candidates", "try_reflect", "try_similarity", "try_calibrate", "try_link", "try_overlap", "try_transform", "unlike_elements",
	"not_significant", "sliding", "ambiguous", "underdetermined", "scale_at_limit", "dense_surfaces", "try_", "hidden_noise",
	"thin_evidence", "assessment_cut_short", "not_converged", "unknown_rate", "rate_conflict", "nonrandom_mismatches",
}

// reasonFor returns the warning that says best why a verdict is not good, or nothing.
func reasonFor(warnings []homsense.Warning) string {
	for _, prefix := range reasons {
		found := slices.IndexFunc(warnings, func(w homsense.Warning) bool { return strings.HasPrefix(w.Code, prefix) })
		if found >= 0 {
			return warnings[found].Message
		}
	}
	return ""
}

// judge opens with whether to believe the answer, and then says what was proved, in words that cannot
// reassure under a bad verdict. unproved says why the status is heuristic, if there is more to say than usual.
func (s *summary) judge(c job.Certificate, unproved string) {
	s.giveVerdict(c.Verdict, reasonFor(c.Warnings))
	end := "."
	if c.Verdict == homsense.Doubtful || c.Verdict == homsense.Unreliable {
		end = ", which does not make this one true."
	}
	switch {
	case c.Status == homsense.Optimal && c.Gap <= homsense.DefaultGap:
		s.say("Proved optimal: no other matching fits better" + end)
	case c.Status == homsense.Optimal:
		s.say(fmt.Sprintf("Proved optimal within the gap: no other matching fits better by more than %.3g%%%s", 100*c.Gap, end))
	case c.Status == homsense.OptimalInRegion:
		s.say("Proved optimal within a region only: see the warning.")
	case c.Status == homsense.Heuristic && unproved != "":
		s.say(unproved)
	case c.Status == homsense.Heuristic:
		s.say("No proof was attempted: a better fit may exist.")
	case c.Warns("precision_limit") || c.Warns("proof_out_of_reach"):
		s.say("Not proved, for the reason in the warning: this is the best fit found, and a better one may exist.")
	default:
		s.say("Stopped before the search was complete: this is the best fit found, and a better one may exist.")
		s.say("A longer --time-limit gives the search more time; 0 removes the limit.")
	}
}
