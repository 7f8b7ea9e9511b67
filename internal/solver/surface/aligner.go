package surface

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/homsense/homsense/internal/numeric/parallel"
	"github.com/homsense/homsense/internal/numeric/pose"
)

// An aligner is a problem whose clouds have been sampled.
type aligner struct {
	Problem
	threads    parallel.Team
	scene      *scan
	models     []*scan // the model, and its mirror image if that is allowed
	hypotheses int64
}

func newAligner(ctx context.Context, p Problem) *aligner {
	a := &aligner{Problem: p, threads: parallel.Team(p.Threads)}
	clouds := [2]Cloud{p.Model, p.Scene}
	var scans [2]*scan
	a.threads.Each(context.WithoutCancel(ctx), len(clouds), func(i int) {
		s := newScan(clouds[i], p.Family.Turns, sampleSize, p.Seed)
		if clouds[i].Viewpoint != nil {
			s.sensor = sensor{at: *clouds[i].Viewpoint, source: Given}
		} else if ctx.Err() == nil {
			s.sensor = locateSensor(s)
		}
		scans[i] = s
	})
	a.models = []*scan{scans[0]}
	a.scene = scans[1]
	if p.Family.Reflect {
		a.models = append(a.models, scans[0].mirrored())
	}
	return a
}

// A setup says how the clouds are to be paired.
type setup struct {
	model      *scan
	scale      float64 // from the caller's model to the scene
	low, high  float64 // the limits on that
	useSensors bool
}

// pair thins both clouds, so that the geometric mean of their counts is about as wanted.
func (a *aligner) pair(ctx context.Context, s setup, patches int) *pairing {
	const mostUnequal = 2.5 // the larger cloud has at most the square of this times the wanted count
	ctx = context.WithoutCancel(ctx)
	scans := [2]*scan{s.model, a.scene}
	radii := [2]float64{s.model.radius * s.scale, a.scene.radius}
	var cells, finest [2]float64 // in the scene's unit
	a.threads.Each(ctx, len(scans), func(i int) {
		grid := scans[i].gridFor(patches)
		cells[i] = radii[i] * grid.cell
		finest[i] = radii[i] * grid.finest
	})
	cell := max(math.Sqrt(cells[0])*math.Sqrt(cells[1]), max(cells[0], cells[1])/mostUnequal, finest[0], finest[1])
	var sides [2]*side
	a.threads.Each(ctx, len(sides), func(i int) { sides[i] = newSide(scans[i], cell/radii[i], s.useSensors) })
	return &pairing{
		setup:    s,
		model:    sides[0],
		scene:    sides[1],
		cell:     cell,
		family:   pose.Family{Axes: 3, Turns: a.Family.Turns, Low: s.low / s.scale, High: s.high / s.scale},
		oneSided: sides[0].view != nil && sides[1].view != nil,
		size:     math.Sqrt(float64(len(sides[0].patches)) * float64(len(sides[1].patches))),
	}
}

// A finding is a scored pose, with the sheets that it is between.
type finding struct {
	*pairing
	candidate
}

func (f finding) inCallersTerms() pose.Pose { return f.toCaller(f.motion) }

func (p *pairing) findings(candidates []candidate) []finding {
	list := make([]finding, len(candidates))
	for i, c := range candidates {
		list[i] = finding{p, c}
	}
	return list
}

// ranked sorts findings, best first.
func ranked(list []finding) []finding {
	slices.SortStableFunc(list, func(a, b finding) int { return cmp.Compare(b.score, a.score) })
	return list
}

// search returns at least one finding, best first. The starts take part beside the poses that are voted for.
func (a *aligner) search(ctx context.Context, p *pairing, e effort, starts ...candidate) []finding {
	candidates := slices.Concat(starts, p.propose(ctx, a.threads, e.voters))
	a.hypotheses += int64(len(candidates))
	return p.findings(p.compete(ctx, a.threads, candidates, e.rounds))
}

// polish plays some rounds with one pose, which is given in the caller's terms.
func (a *aligner) polish(ctx context.Context, p *pairing, start pose.Pose, rounds []round) finding {
	return finding{p, p.compete(ctx, a.threads, []candidate{{motion: p.fromCaller(start)}}, rounds)[0]}
}

// exactly returns a pose in the caller's terms, without the rounding errors that the two frames leave in its ones and zeros.
func (a *aligner) exactly(p *pairing, m motion) pose.Pose {
	rough := p.toCaller(m)
	scale := scaleOf(rough)
	linear := rough.Linear.Times(1 / scale)
	switch p.family.Turns {
	case pose.AboutZ:
		linear = pose.Matrix{{linear[0][0], linear[0][1]}, {linear[1][0], linear[1][1]}, {2: 1}}
	case pose.NoTurn:
		linear = pose.Scaling(3, 1)
	}
	middle := undo(p.model.frame).Shift
	return pose.Through(linear.Times(min(max(scale, p.setup.low), p.setup.high)), middle, rough.Apply(middle))
}
