package surface

import (
	"context"
	"math"

	"github.com/homsense/homsense/internal/numeric/parallel"
	"github.com/homsense/homsense/internal/numeric/pose"
)

// A side is a sheet, ready to be compared with another.
type side struct {
	*sheet
	lookup *lookup
	view   *view // nil without a sensor
	voters []voter
	probes []patch // the voters, for ICP
}

func newSide(s *scan, cell float64, useSensor bool) *side {
	d := &side{sheet: newSheet(s, cell)}
	if useSensor && s.sensor.source != NoSensor {
		eye := toVec(d.frame.Apply(s.sensor.at))
		d.face(eye)
		d.view = newView(eye, d.patches)
	}
	d.lookup = newLookup(d.patches)
	d.voters = pickVoters(d.sheet)
	for _, v := range d.voters {
		d.probes = append(d.probes, v.patch)
	}
	return d
}

// A pairing is the two clouds on grids of one size, at some scale between them.
type pairing struct {
	setup        setup
	model, scene *side
	cell         float64     // in the scene's unit
	family       pose.Family // of the maps between the sheets
	oneSided     bool        // both have normals that point to their sensors
	size         float64     // the geometric mean of their counts of patches
}

func (p *pairing) scaled() bool { return p.family.Low < p.family.High }

// cosine compares two normals.
func (p *pairing) cosine(a, b vec) float64 {
	if p.oneSided {
		return a.dot(b)
	}
	return math.Abs(a.dot(b))
}

// toCaller turns a pose between the sheets into one between the caller's clouds.
func (p *pairing) toCaller(m motion) pose.Pose {
	return undo(p.scene.frame).After(m.pose()).After(p.model.frame)
}

// betweenSheets undoes toCaller.
func (p *pairing) betweenSheets(given pose.Pose) motion {
	return toMotion(p.scene.frame.After(given).After(undo(p.model.frame)))
}

// fromCaller returns the family's nearest pose between the sheets. It keeps the place of the model's middle.
func (p *pairing) fromCaller(given pose.Pose) motion {
	m := p.betweenSheets(given)
	u, _, v := m.turn.matrix().SVD(3)
	m.turn = toRotation(allowed(pose.Compose(u, pose.Vector{1, 1, math.Copysign(1, u.Det(3)*v.Det(3))}, v), p.family.Turns))
	m.scale = p.family.Clamp(m.scale)
	return m
}

// A round improves the best poses so far, and scores them.
type round struct {
	poses     int       // how many
	probes    int       // model patches in a step of ICP
	limits    []float64 // on the gap, in cells, one for each step
	witnesses int       // patches of each sheet that give evidence
}

// effort is how hard a pairing is searched.
type effort struct {
	patches int // the geometric mean of the two counts
	voters  int
	rounds  []round
}

// allPatches is more than a sheet usually has.
const allPatches = 10_000

// thorough was chosen on the scenes hotel and kitchen.
var thorough = effort{patches: 5000, voters: 600, rounds: []round{
	{poses: 2400, probes: 400, limits: []float64{2.5, 2, 1.5}, witnesses: 400},
	{poses: 200, probes: 1500, limits: []float64{2, 1.5, 1, 1}, witnesses: 1500},
	{poses: 30, probes: 6000, limits: []float64{1.5, 1, 1, 1, 0.8, 0.8}, witnesses: allPatches},
}}

// propose returns the poses that get the most votes. Ahead of them are those that line up the sheets' principal axes,
// since a plane casts no votes.
func (p *pairing) propose(ctx context.Context, threads parallel.Team, voters int) []candidate {
	const (
		longestPair = 30 // cells: longer pairs seldom lie within a small overlap
		radiusPair  = 2  // radii of the smaller sheet
	)
	var candidates []candidate
	for _, signs := range []vec{{1, 1, 1}, {-1, -1, 1}, {1, -1, -1}, {-1, 1, -1}} {
		turn := rotation{vec{x: signs.x}, vec{y: signs.y}, vec{z: signs.z}}
		if p.family.Turns == pose.AnyTurn || nearlyAllowed(turn.matrix(), p.family.Turns) {
			candidates = append(candidates, candidate{motion: motion{turn: turn, scale: 1}})
		}
	}
	g := gauge{longest: min(longestPair, radiusPair*p.model.radius(), radiusPair*p.scene.radius()), oneSided: p.oneSided}
	return append(candidates, newBallot(ctx, threads, p.scene.voters, g).vote(ctx, threads, p.model.voters, voters, p.family.Turns)...)
}

// compete plays the rounds, and returns the poses of the last, best first.
func (p *pairing) compete(ctx context.Context, threads parallel.Team, candidates []candidate, rounds []round) []candidate {
	const sameCells = 1.5 // ICP takes poses that are nearer than this to one place
	for _, r := range rounds {
		candidates = p.play(ctx, threads, p.distinct(candidates, r.poses, sameCells), r)
	}
	return candidates
}

// play runs a round. Poses that it has no time for keep their order, behind the others.
func (p *pairing) play(ctx context.Context, threads parallel.Team, candidates []candidate, r round) []candidate {
	const chunk = 4
	for i := range candidates {
		candidates[i].score = math.Inf(-1)
	}
	probes := first(p.model.probes, r.probes)
	if r.probes > 2*len(probes) { // the late rounds can afford every patch
		probes = first(p.model.patches, r.probes)
	}
	threads.Split(ctx, len(candidates), chunk, func(from, to int) {
		for i := from; i < to; i++ {
			c := &candidates[i]
			p.improve(&c.motion, probes, r.limits)
			e := p.weigh(&c.motion, r.witnesses)
			c.score = p.scoreOf(&e)
		}
	})
	bestFirst(candidates)
	return candidates
}

// landmarks are six points with the mean and the covariance of a sheet. Two poses move them as far apart, in
// the mean square, as they do the whole sheet.
type landmarks [6]vec

func (l *landmarks) moved(m *motion) (images landmarks) {
	for i, p := range l {
		images[i] = m.apply(p)
	}
	return images
}

// within reports whether the root mean square distance to others is less than a limit.
func (l *landmarks) within(others *landmarks, limit float64) bool {
	left := limit * limit * float64(len(l))
	for i := 0; i < len(l) && left > 0; i++ {
		left -= l[i].minus(others[i]).square()
	}
	return left > 0
}

// distinct keeps, in order, up to so many poses that move the model more than some cells apart.
func (p *pairing) distinct(candidates []candidate, count int, cells float64) (kept []candidate) {
	var places []landmarks
next:
	for _, c := range candidates {
		place := p.model.marks.moved(&c.motion)
		for i := range places {
			if place.within(&places[i], cells) {
				continue next
			}
		}
		places = append(places, place)
		kept = append(kept, c)
		if len(kept) == count {
			break
		}
	}
	return kept
}
