package render

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/files/table"
	"github.com/homsense/homsense/register"
)

type registerView struct{ *job.RegisterAnswer }

func (a registerView) arguments() []string {
	return []string{a.Command, a.Request.Model, a.Request.Scene}
}

func (a registerView) summarise(s *summary) {
	if a.ChoseOverlap() && a.Status == homsense.Stopped && a.Assessment == homsense.Complete {
		s.giveVerdict(a.Verdict, reasonFor(a.Warnings))
		s.say("The proof that no map fits better was not finished; a longer --time-limit gives it more time.")
	} else {
		s.judge(a.Certificate, a.whyUnproved())
	}
	if a.ChoseOverlap() && a.Status != homsense.Heuristic && !a.Result.Scans {
		s.say(fmt.Sprintf("The status is about %s maps and matchings of %d pairs, and not about the choice of those.",
			a.Transform, len(a.Matches)))
	}
	a.describeMap(s)
	for i := 0; i < len(a.Axes()) && a.StandardErrors != nil; i++ {
		row := abridge(a.StandardErrors[i], func(x float64) string { return fmt.Sprintf("%.2g", x) })
		s.line("standard errors", fmt.Sprintf("%s in row %d of M, only if the matching is right", row, i+1))
	}
	s.alternatives(len(a.Alternatives), "top rows of M", func(i int) (float64, []float64) {
		other := a.Alternatives[i]
		return other.Objective, slices.Concat(other.Matrix[:len(other.Matrix)-1]...)
	})
	s.line()
	s.columns(a.Columns)
	s.line("matched", describeMatching(len(a.Matches), a.Model.RawMatrix().Rows, "model points", a.Scene.RawMatrix().Rows, "scene points"))
	s.uncertain(a.Result.Uncertain)
	if a.Overlap != nil {
		s.line("overlap", fmt.Sprintf("%.3g%% of the model lies on the scene's surface", 100**a.Overlap))
	}
	if a.Within != nil {
		s.line("within", fmt.Sprintf("%.4g; no pair is further apart", *a.Within))
	}
	if a.Log10FalseAlarms != nil {
		s.line("false alarms", falseAlarms(*a.Log10FalseAlarms)+" answers this good are to be expected from unrelated sets")
	}
	s.certificate(a.Certificate, len(a.Matches))
}

// bends reports whether the map is more than affine.
func (a registerView) bends() bool { return a.Bend != nil || a.Transform == register.Projective }

func (a registerView) whyUnproved() string {
	switch {
	case a.Result.Scans:
		return "The sets were aligned as scans of surfaces. That comes with no proof."
	case a.bends():
		return fmt.Sprintf("A %s map comes with no proof that it fits best.", a.Transform)
	case a.ChoseOverlap():
		return "This is the likeliest answer found. It comes with no proof that it fits best."
	}
	return ""
}

func (a registerView) describeMap(s *summary) {
	axes := a.Axes()
	scene := "[scene " + strings.Join(axes, "; scene ") + "; 1]"
	model := "[model " + strings.Join(axes, "; model ") + "; 1]"
	switch {
	case a.Bend != nil:
		s.line("The map bends, and --json gives it. The nearest affine map is " + scene + " ≈ M · " + model + ", where M is")
	case a.Transform == register.Projective:
		s.line(scene + " ≈ M · " + model + " divided by its last entry, where M is")
	default:
		s.line(scene + " ≈ M · " + model + ", where M is")
	}
	for _, row := range a.Matrix {
		// Every digit is given: with map coordinates, the shift cancels most of them.
		cells := []string{""}
		for _, x := range row {
			cells = append(cells, table.FormatNumber(x))
		}
		s.line(cells...)
	}
	s.line()
	s.line("transform", string(a.Transform))
	if !a.bends() {
		a.describeMotion(s)
	}
}

// details lists what only the page has room for.
func (a registerView) details(s *summary) {
	if a.Result.Scans { // whose single points mean nothing
		return
	}
	s.line()
	s.line("The worst pairs")
	s.line("model", "scene", "distance")
	for _, pair := range a.Strays.Worst {
		s.line(pair.Model, pair.Scene, fmt.Sprintf("%.4g", pair.Distance))
	}
	if len(a.Strays.Unmatched[0])+len(a.Strays.Unmatched[1]) > 0 {
		s.line()
		s.line("Unmatched points")
	}
	for side, points := range []*mat.Dense{a.Model, a.Scene} {
		names := a.Strays.Unmatched[side]
		unmatched := points.RawMatrix().Rows - len(a.Matches)
		if unmatched > len(names) {
			names = append(slices.Clone(names), "…")
		}
		if unmatched > 0 {
			s.line(fmt.Sprintf("%d of the %s", unmatched, []string{"model", "scene"}[side]), strings.Join(names, ", "))
		}
	}
}

func (a registerView) describeMotion(s *summary) {
	m := a.Result.Motion
	digits := func(x float64) string { return fmt.Sprintf("%.6g", x) }
	var scales, shears []string
	for axis, scale := range m.Scales {
		scales = append(scales, digits(scale)+" along "+a.Axes()[axis])
	}
	for i, shear := range m.Shears {
		shears = append(shears, fmt.Sprintf("%c moves by %s of %c", "xxy"[i], rounded(shear), "yzz"[i]))
	}
	last, mirrored := len(m.Scales)-1, ""
	if m.Scales[last] < 0 {
		mirrored = " (a mirror image, in " + a.Axes()[last] + ")"
	}
	if a.Transform == register.Affine {
		s.line("scales", strings.Join(scales, ", ")+mirrored)
		s.line("then shear", strings.Join(shears, ", "))
	} else {
		s.line("scale", digits(m.Scales[0])+mirrored)
	}
	if m.Axis == nil {
		s.line("then rotation", rounded(m.Rotation)+"° from x towards y")
	} else {
		s.line("then rotation", rounded(m.Rotation)+"° about ("+abridge(m.Axis, rounded)+")")
	}
	s.line("centroid moves", "by ("+abridge(m.Shift, digits)+")")
	if a.Scale != (register.Range{}) {
		s.line("scales allowed", fmt.Sprintf("from %g to %g; --scale changes that", a.Scale.Low, a.Scale.High))
	}
}

// rounded formats a number that has no units, so that rounding error reads as 0.
func rounded(x float64) string {
	x, _ = strconv.ParseFloat(fmt.Sprintf("%.9f", x), 64)
	return fmt.Sprintf("%.6g", x+0)
}
