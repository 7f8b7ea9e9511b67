package surface

import (
	"context"
	"math"
	"slices"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/kdtree"
	"github.com/homsense/homsense/internal/numeric/parallel"
	"github.com/homsense/homsense/internal/numeric/pose"
)

// pointChunk is how many points a thread takes at a time.
const pointChunk = 2048

// A contact compares the clouds' own points, in the frames of a pairing's sheets.
type contact struct {
	*pairing
	threads parallel.Team
	points  *Points // the model's
	sample  []int   // of their rows, in a random order
	rows    []int   // all of them, with neighbours together; or the sample, if time has run out

	targets    *Points // the scene's
	targetRows []int   // those that are in the tree, or nil for all
	tree       *kdtree.Tree

	fromModel, fromScene motion
}

func (a *aligner) newContact(ctx context.Context, p *pairing) *contact {
	c := &contact{
		pairing:   p,
		threads:   a.threads,
		points:    &a.Model.Points,
		sample:    p.setup.model.rows,
		rows:      p.setup.model.rows,
		targets:   &a.Scene.Points,
		fromModel: toMotion(p.model.frame),
		fromScene: toMotion(p.scene.frame),
	}
	count := c.targets.count()
	if ctx.Err() != nil {
		c.targetRows = a.scene.rows
		count = len(c.targetRows)
	}
	a.threads.Each(context.WithoutCancel(ctx), 2, func(job int) {
		if job == 0 {
			places := make([]pose.Vector, count)
			for i := range places {
				places[i] = c.target(i).vector()
			}
			c.tree = kdtree.New(places)
		} else if ctx.Err() == nil {
			c.rows = c.rowsByPlace()
		}
	})
	return c
}

func (c *contact) targetRow(index int) int {
	if c.targetRows == nil {
		return index
	}
	return c.targetRows[index]
}

func (c *contact) target(index int) vec { return c.fromScene.apply(c.targets.at(c.targetRow(index))) }
func (c *contact) point(row int) vec    { return c.fromModel.apply(c.points.at(row)) }

// rowsByPlace orders the model's rows by cell. Searches in that order find the tree's nodes in the cache, whatever the order of the file.
func (c *contact) rowsByPlace() []int {
	index := c.model.lookup.index
	cells := make([]int32, c.points.count())
	starts := make([]int32, len(c.model.lookup.cells)+1)
	for row := range cells {
		p := c.point(row)
		cells[row] = int32(index(int(p.x), int(p.y), int(p.z)))
		starts[cells[row]+1]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	rows := make([]int, len(cells))
	for row, cell := range cells {
		rows[starts[cell]] = row
		starts[cell]++
	}
	return rows
}

// A pull is a moved model point, and the way to the nearest scene point.
type pull struct{ at, offset, normal vec }

// pullOn takes the normal from the scene's sheet: the nearest points of a dense cloud would give mostly noise.
func (c *contact) pullOn(m *motion, row int) (p pull, ok bool) {
	if c.points.at(row) == (vec{}) { // a missing return, of which there may be more than of all the rest
		return p, false
	}
	at := m.apply(c.point(row))
	under := c.scene.lookup.near(at)
	if under == nil {
		return p, false
	}
	nearest, ok := c.tree.Within(at.vector(), overReach*overReach)
	return pull{at, c.target(nearest.Index).minus(at), under.normal}, ok
}

// survey returns the middle of the overlap, and the median distance and gap of the points there. Without any, ok is false.
func (c *contact) survey(m *motion) (middle vec, distance, gap float64, ok bool) {
	const surveyed = 4000
	var places []vec
	var distances, gaps []float64
	for _, row := range first(c.sample, surveyed) {
		if p, ok := c.pullOn(m, row); ok {
			places = append(places, p.at)
			distances = append(distances, p.offset.length())
			gaps = append(gaps, math.Abs(p.offset.dot(p.normal)))
		}
	}
	if len(places) == 0 {
		return middle, 0, 0, false
	}
	middle, _ = scatterOf(places)
	return middle, median(distances), median(gaps), true
}

// step is one of point-to-plane ICP on some rows. It returns the root mean square gap that it closes.
func (c *contact) step(ctx context.Context, m *motion, rows []int) float64 {
	const (
		medians    = 7    // Tukey's 4.685 standard deviations, of a normal gap
		leastLimit = 0.25 // cells: where a floor fits exactly, the walls must still be felt
	)
	middle, _, gap, ok := c.survey(m)
	if !ok {
		return 0
	}
	limit := min(max(medians*gap, leastLimit), agreeGap)
	fits := make([]planeFit, (len(rows)+pointChunk-1)/pointChunk)
	c.threads.Split(ctx, len(rows), pointChunk, func(from, to int) {
		fit := planeFit{pivot: middle}
		for _, row := range rows[from:to] {
			if p, ok := c.pullOn(m, row); ok {
				gap := p.offset.dot(p.normal)
				fit.add(p.at, p.normal, gap, taper(gap, limit))
			}
		}
		fits[from/pointChunk] = fit
	})
	if ctx.Err() != nil {
		return 0
	}
	all := planeFit{pivot: middle}
	for i := range fits {
		all.merge(&fits[i])
	}
	return math.Sqrt(max(all.step(m, c.family), 0)) / max(gap, math.SmallestNonzeroFloat64)
}

// refine runs ICP on a sample of the model until it settles, and then once on all of it. It also returns
// a tolerance for matches, in the scene's unit.
func (c *contact) refine(ctx context.Context, m motion) (refined motion, within float64) {
	const (
		sampled   = 20_000
		mostSteps = 10
		settled   = 0.05 // of the median gap

		medians   = 3    // takes in all but 0.2% of the distances between two random samples of a surface
		leastCell = 0.01 // for clouds that share their very points
	)
	for range mostSteps {
		if c.step(ctx, &m, first(c.sample, sampled)) < settled {
			break
		}
	}
	c.step(ctx, &m, c.rows)
	_, distance, _, ok := c.survey(&m)
	if !ok {
		distance = math.Sqrt(c.tree.Nearest(m.apply(c.point(c.sample[0])).vector()).Square)
	}
	return m, c.cell * max(medians*distance, leastCell)
}

// match gives each scene point to the nearest of the model points that it is nearest to.
// If the context ends first, it matches a sample of the model.
func (c *contact) match(ctx context.Context, at pose.Pose, within float64) Fit {
	const hurried = 20_000 // points
	m := toMotion(c.scene.frame.After(at))
	limit := within / c.cell
	nearest := slices.Repeat([]int32{-1}, c.points.count())
	squares := make([]float32, len(nearest))
	look := func(ctx context.Context, rows []int) {
		c.threads.Split(ctx, len(rows), pointChunk, func(from, to int) {
			for _, row := range rows[from:to] {
				if found, ok := c.tree.Within(m.apply(c.points.at(row)).vector(), limit*limit); ok {
					nearest[row] = int32(c.targetRow(found.Index))
					squares[row] = float32(found.Square)
				}
			}
		})
	}
	rows := c.rows
	look(ctx, rows)
	if ctx.Err() != nil {
		rows = first(c.sample, hurried)
		look(context.WithoutCancel(ctx), rows)
	}
	fit := Fit{Pose: at, Matches: oneToOne(nearest, squares, c.targets.count())}
	var covered int
	for _, row := range rows {
		if nearest[row] >= 0 {
			covered++
		}
	}
	fit.Overlap = float64(covered) / float64(len(rows))
	var sum float64
	for _, match := range fit.Matches {
		sum += float64(squares[match[0]])
	}
	fit.RMS = c.cell * math.Sqrt(sum/float64(max(len(fit.Matches), 1)))
	return fit
}

// oneToOne takes each model row's nearest scene row, or −1, and its squared distance.
func oneToOne(nearest []int32, squares []float32, targets int) []homsense.Match {
	owners := slices.Repeat([]int32{-1}, targets)
	var count int
	for row, target := range nearest {
		switch {
		case target < 0:
		case owners[target] < 0:
			owners[target] = int32(row)
			count++
		case squares[row] < squares[owners[target]]:
			owners[target] = int32(row)
		}
	}
	matches := make([]homsense.Match, 0, count)
	for row, target := range nearest {
		if target >= 0 && owners[target] == int32(row) {
			matches = append(matches, homsense.Match{row, int(target)})
		}
	}
	return matches
}
