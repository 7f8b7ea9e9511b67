package register

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/pairing"
)

// giveVerdict gives an alignment its verdict, its alternatives, and the warnings that explain them.
func (s *alignSteps) giveVerdict(ctx context.Context, r *Result) {
	r.Warnings = append(r.Warnings, s.mirrorWarning(s.answer != nil && s.answer.Mirror)...)
	r.Verdict = homsense.Unassessed
	if s.settings.SkipAssessment {
		return
	}
	rivals := s.found.Rivals
	if s.ruledBy != nil {
		rivals = slices.Concat([]*pairing.Answer{s.ruledBy}, rivals)
	}
	r.Alternatives = nil
	for _, rival := range rivals {
		r.Alternatives = append(r.Alternatives, s.alternative(rival))
	}
	doubts := slices.Concat(chanceWarning(r.Log10FalseAlarms), rivalWarning(r, rivals), s.advice(ctx, r), s.unsettled(r))
	doubts = append(doubts, s.unlikeScans(s.problem, s.answer)...)
	if len(doubts) == 0 {
		doubts = twoPairsWarning(r)
	}
	doubted := len(doubts) > 0 || hasWarning(r, "underdetermined", "scale_at_limit")
	r.Warnings = slices.Concat(r.Warnings, doubts, s.misplaced(r))
	r.Assessment = homsense.Complete
	r.Verdict = assess.Verdict(r.Log10FalseAlarms, doubted)
	if s.found.CutShort {
		r.Assessment = homsense.Partial
		r.Verdict = homsense.Unassessed
		r.Warnings = append(r.Warnings, homsense.Warning{
			Code:    "assessment_cut_short",
			Message: "the search for pairs was cut short, so a better answer or a rival may have been missed",
		})
	}
}

// mirrorWarning is for a mirror image that the caller did not ask for.
func (s *alignSteps) mirrorWarning(mirror bool) []homsense.Warning {
	if !mirror || s.problem.Transform != Auto || s.problem.Reflect {
		return nil
	}
	return []homsense.Warning{{
		Code:    "mirrored",
		Message: "the map is a mirror image, since no other fits; if none was expected, check that the axes are in the same order",
	}}
}

// advice names what a quick try has shown to fit far better, or else what the caller may know that would help.
func (s *alignSteps) advice(ctx context.Context, r *Result) []homsense.Warning {
	richer := s.found.Richer
	if richer == nil && s.found.Mirrored == nil && r.Log10FalseAlarms > assess.Sure {
		richer = s.tryAuto(ctx, s.problem, s.settings, r)
	}
	switch {
	case s.found.Mirrored != nil:
		return []homsense.Warning{tryReflect(s.found.Mirrored, r)}
	case richer != nil:
		return []homsense.Warning{tryTransform(richer, r, "")}
	case !s.stated() && !s.significant() && 2*len(r.Matches) < min(s.model.count(), s.scene.count()):
		return []homsense.Warning{{
			Code: "few_pairs",
			Message: "few points were paired; if nearly all of the smaller set have partners, " +
				"'homsense register' uses that to bear more distortion",
		}}
	}
	return nil
}

// leastWidth is how many times the noise the pairs must spread in each direction that the map depends on.
const leastWidth = 3

// unsettled warns of what the pairs leave open.
func (s *alignSteps) unsettled(r *Result) []homsense.Warning {
	kind := r.Transform.kinds()[0]
	if kind < s.problem.Transform.kinds()[0] {
		return []homsense.Warning{{Code: "underdetermined", Message: fmt.Sprintf(
			"the %d pairs are too few, or too flat, for a %s map, so this one is %s", len(r.Matches), s.problem.Transform, r.Transform)}}
	}
	directions := s.axes - 1
	switch {
	case hasWarning(r, "underdetermined") || kind <= pairing.Yaw || !(r.Log10FalseAlarms < assess.Chance):
		return nil
	case kind >= pairing.Affine:
		directions = s.axes
	}
	width := math.Sqrt(s.variances(r.Matches)[directions-1])
	_, scales, _ := linearPart(r.Matrix).Linear.SVD(s.axes)
	flat := width <= leastWidth*r.RMS/math.Sqrt(float64(s.axes)) || kind == pairing.Affine && scales[s.axes-1] < flatShare*scales[0]
	if !flat {
		return nil
	}
	shape := [...]string{1: "together", 2: "on a line", 3: "in a plane"}[directions]
	return []homsense.Warning{{
		Code:    "underdetermined",
		Message: "the paired points lie " + shape + ", to within their noise, so they do not settle where the map puts others",
	}}
}

// flatShare is the ratio of two lengths below which the lesser is rounding error.
const flatShare = 1e-9
