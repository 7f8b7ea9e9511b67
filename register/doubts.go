package register

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/pose"
	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/pairing"
)

// This file words what speaks against an answer of Solve or of Align.

func hasWarning(r *Result, codes ...string) bool {
	return slices.ContainsFunc(r.Warnings, func(w homsense.Warning) bool { return slices.Contains(codes, w.Code) })
}

func chanceWarning(alarms float64) []homsense.Warning {
	switch {
	case !(alarms < assess.Chance):
		return []homsense.Warning{{
			Code:    "not_significant",
			Message: "unrelated sets would match as well, so the fit is no evidence of a relation; " + help,
		}}
	case alarms > assess.Sure:
		return []homsense.Warning{{
			Code:    "thin_evidence",
			Message: fmt.Sprintf("unrelated sets would match as well about once in %.0f tries; %s", math.Pow(10, -alarms), help),
		}}
	}
	return nil
}

// twoPairsWarning is for a map that can turn. However closely it fits two pairs,
// that is one distance, and it fits them the other way round too.
func twoPairsWarning(r *Result) []homsense.Warning {
	if len(r.Matches) > 2 || r.Transform == Shift {
		return nil
	}
	message := "two pairs agree in only one distance, and may be the wrong way round; " + help
	return []homsense.Warning{{Code: "thin_evidence", Message: message}}
}

func rivalWarning(r *Result, rivals []*pairing.Answer) []homsense.Warning {
	if len(rivals) == 0 || !(rivals[0].Log10FalseAlarms < assess.Chance || r.Log10FalseAlarms < assess.Chance) {
		return nil
	}
	return []homsense.Warning{{Code: "ambiguous", Message: fmt.Sprintf(
		"a distinct answer cannot be ruled out: it %s; points that break the symmetry, labels or a guess would help", compared(rivals[0], r))}}
}

func compared(other *pairing.Answer, r *Result) string {
	return fmt.Sprintf("pairs %d points at an RMS distance of %.3g, against %d at %.3g", len(other.Matches), other.RMS, len(r.Matches), r.RMS)
}

func tryReflect(mirrored *pairing.Answer, r *Result) homsense.Warning {
	return homsense.Warning{Code: "try_reflect", Message: "a mirror image " + compared(mirrored, r) + "; --reflect allows one"}
}

// tryTransform takes the command that has the richer transform, if the present one does not.
func tryTransform(richer *pairing.Answer, r *Result, command string) homsense.Warning {
	flags := "--transform " + string(transforms[richer.Kind])
	if richer.Mirror {
		flags += " --reflect"
	}
	message := fmt.Sprintf("another kind of map %s; try %s%s", compared(richer, r), command, flags)
	return homsense.Warning{Code: "try_transform", Message: message}
}

// quickEffort is the share of Align's greatest effort that a quick try of another problem gets.
const quickEffort = 0.1

// tryAuto returns a far likelier answer of a richer kind than the problem's, or nil.
func (s sets) tryAuto(ctx context.Context, p Problem, settings homsense.Settings, r *Result) *pairing.Answer {
	own := p.Transform.kinds()
	if own[len(own)-1] >= pairing.Affine || ctx.Err() != nil {
		return nil
	}
	p.Transform = Auto
	p.Scale = Range{}
	other := s.pairingProblem(p, settings)
	other.Effort = quickEffort
	best := pairing.Find(ctx, other).Best
	if best == nil || best.Kind <= own[0] || !pairing.FarLikelier(best.Log10FalseAlarms, r.Log10FalseAlarms) {
		return nil
	}
	return best
}

// fewPoints is the most in a set of markers, each of which someone has placed and could place again.
const fewPoints = 20

// mostMisplaced is how many of the markers may be left out for each to be named.
const mostMisplaced = 2

// misplaced names, in the result too, a point of a few that lies near a point of the other set, but too far to be among the pairs.
func (s sets) misplaced(r *Result) []homsense.Warning {
	smaller := min(s.model.count(), s.scene.count())
	few := smaller <= fewPoints && max(s.model.count(), s.scene.count()) <= 2*fewPoints
	if !few || smaller-len(r.Matches) > mostMisplaced || !(r.Log10FalseAlarms < assess.Sure) {
		return nil
	}
	moved := func(i int) pose.Vector { return vector(r.Moved.RawRowView(i)) }
	var warnings []homsense.Warning
	for i := range s.model.count() {
		j := nearestOf(s.scene.count(), s.scene.point, moved(i))
		back := nearestOf(s.model.count(), moved, s.scene.point(j))
		paired := slices.ContainsFunc(r.Matches, func(m homsense.Match) bool { return m[0] == i || m[1] == j })
		if back != i || paired || s.model.label(i) != s.scene.label(j) {
			continue
		}
		r.Misplaced = append(r.Misplaced, homsense.Match{i, j})
		warnings = append(warnings, homsense.Warning{Code: "misplaced_point", Message: fmt.Sprintf(
			"point %d of the model lands %.3g from point %d of the scene, where the pairs are %.3g apart; one of the two may be badly placed",
			i+1, math.Sqrt(moved(i).Minus(s.scene.point(j)).Square()), j+1, r.RMS)})
	}
	return warnings
}

// misplacedUnder is misplaced for another answer than the result's.
func (s sets) misplacedUnder(a *pairing.Answer, r *Result) []homsense.Warning {
	if s.model.count() > 2*fewPoints {
		return nil
	}
	other, err := s.unprovedResult(a, false)
	if err != nil {
		return nil
	}
	other.Log10FalseAlarms = a.Log10FalseAlarms
	warnings := s.misplaced(other)
	r.Misplaced = other.Misplaced
	return warnings
}

func nearestOf(count int, point func(int) pose.Vector, at pose.Vector) (nearest int) {
	for i := range count {
		if point(i).Minus(at).Square() < point(nearest).Minus(at).Square() {
			nearest = i
		}
	}
	return nearest
}
