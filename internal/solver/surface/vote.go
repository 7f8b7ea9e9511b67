package surface

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/homsense/homsense/internal/numeric/parallel"
	"github.com/homsense/homsense/internal/numeric/pose"
)

// These were chosen on the scenes hotel and kitchen.
const (
	mostPartners = 1000 // of a scene voter
	commonShare  = 0.4  // a feature with more pairs than this share of the voters casts no votes
	rareFloor    = 5    // pairs added to a feature's count, so that the rarest do not decide alone
	peaksEach    = 4    // poses that a model voter proposes
)

// A ballot lists the scene's pairs by feature. A model pair with that feature votes, for each, that the
// two first patches are the same, and for the turn about their normal that lines the pairs up.
type ballot struct {
	gauge
	voters  []voter
	starts  []int32  // of each feature's entries
	entries []uint32 // the first voter's index, and then 8 bits of bearing
}

func newBallot(ctx context.Context, threads parallel.Team, voters []voter, g gauge) *ballot {
	const chunk = 64
	b := &ballot{gauge: g, voters: voters, starts: make([]int32, featureCount+1)}
	if !g.oneSided {
		b.voters = bothSides(voters)
	}
	type pair struct{ feature, entry uint32 }
	lists := make([][]pair, (len(b.voters)+chunk-1)/chunk)
	threads.Split(ctx, len(b.voters), chunk, func(from, to int) {
		list := make([]pair, 0, chunk*min(len(voters), mostPartners)/2)
		for i := from; i < to; i++ {
			for j, partners := 0, 0; j < len(voters) && partners < mostPartners; j++ {
				if feature, bearing, ok := g.measure(&b.voters[i], &voters[j].patch); ok {
					list = append(list, pair{uint32(feature), uint32(i)<<8 | uint32(bearing)})
					partners++
				}
			}
		}
		lists[from/chunk] = list
	})
	counts := make([]int32, featureCount)
	for _, list := range lists {
		for _, p := range list {
			counts[p.feature]++
		}
	}
	for feature, count := range counts {
		b.starts[feature+1] = b.starts[feature] + count
	}
	b.entries = make([]uint32, b.starts[featureCount])
	for _, list := range lists {
		for _, p := range list {
			counts[p.feature]--
			b.entries[b.starts[p.feature]+counts[p.feature]] = p.entry
		}
	}
	return b
}

// A tally is the votes of one model patch, by scene voter and turn.
type tally struct {
	votes []float32
	cast  []uint32 // for each feature, the turn bins in which it has voted
}

// count lets one model patch vote with all its partners. A rare feature weighs more, and each votes once in a direction.
// The commonest would cost the most and tell the least, and are left out.
func (b *ballot) count(t *tally, v *voter, partners []voter) {
	clear(t.votes)
	clear(t.cast)
	const dropped = 8 - turnBits
	for j := range partners {
		feature, bearing, ok := b.measure(v, &partners[j].patch)
		if !ok || t.cast[feature]&(1<<(bearing>>dropped)) != 0 {
			continue
		}
		t.cast[feature] |= 1 << (bearing >> dropped)
		entries := b.entries[b.starts[feature]:b.starts[feature+1]]
		if float64(len(entries)) > commonShare*float64(len(b.voters)) {
			continue
		}
		weight := float32(1 / math.Sqrt(float64(len(entries))+rareFloor))
		for _, entry := range entries {
			t.votes[entry>>8<<turnBits|uint32((uint8(entry)-bearing)>>dropped)] += weight
		}
	}
}

// A candidate is a pose from the model's sheet to the scene's, with its votes or, later, its score.
type candidate struct {
	motion
	score float64
}

func bestFirst(candidates []candidate) {
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
}

// peaks returns the poses with the most votes, one at most for each scene voter, among those that the family nearly allows.
func (b *ballot) peaks(t *tally, v *voter, turns pose.Turns) []candidate {
	var best []candidate
	var least float32
	for i := range b.voters {
		votes := (*[turnBins]float32)(t.votes[i*turnBins:])
		top, bin := least, -1
		for k := range turnBins {
			sum := votes[k] + votes[(k+1)%turnBins]
			if sum > top && (turns == pose.AnyTurn || nearlyAllowed(turnBetween(v, &b.voters[i], k), turns)) {
				top, bin = sum, k
			}
		}
		if bin < 0 {
			continue
		}
		turn := allowed(turnBetween(v, &b.voters[i], bin), turns)
		found := toMotion(pose.Through(turn, v.at.vector(), b.voters[i].at.vector()))
		best = append(best, candidate{found, float64(top)})
		bestFirst(best)
		if len(best) >= peaksEach {
			best = best[:peaksEach]
			least = float32(best[peaksEach-1].score)
		}
	}
	return best
}

// turnBetween returns the rotation that takes one voter's normal to another's, and turns about it to the end of a bin.
func turnBetween(from, to *voter, bin int) pose.Matrix {
	return to.turn.matrix().T().Mul(yaw(float64(bin+1) * 2 * math.Pi / turnBins)).Mul(from.turn.matrix())
}

// yaw returns a turn about the z axis.
func yaw(angle float64) pose.Matrix {
	sin, cos := math.Sincos(angle)
	return pose.Matrix{{cos, -sin}, {sin, cos}, {2: 1}}
}

// nearlyAllowed reports whether a rotation is of the family, but for the errors of normals and bins.
func nearlyAllowed(turn pose.Matrix, turns pose.Turns) bool {
	const cosine = 0.94 // 20°
	return turn[2][2] > cosine && (turns == pose.AboutZ || turn[0][0] > cosine)
}

// allowed returns the family's nearest rotation.
func allowed(turn pose.Matrix, turns pose.Turns) pose.Matrix {
	switch turns {
	case pose.AboutZ:
		return yaw(math.Atan2(turn[1][0]-turn[0][1], turn[0][0]+turn[1][1]))
	case pose.NoTurn:
		return pose.Scaling(3, 1)
	}
	return turn
}

// vote returns the poses that so many of the model's voters propose, best first.
func (b *ballot) vote(ctx context.Context, threads parallel.Team, model []voter, count int, turns pose.Turns) []candidate {
	const chunk = 16
	proposed := make([][]candidate, min(count, len(model)))
	threads.Split(ctx, len(proposed), chunk, func(from, to int) {
		t := &tally{votes: make([]float32, len(b.voters)*turnBins), cast: make([]uint32, featureCount)}
		for i := from; i < to; i++ {
			b.count(t, &model[i], model)
			proposed[i] = b.peaks(t, &model[i], turns)
		}
	})
	// Every voter's first choice comes before any second, since a patch in a small overlap has few votes to give.
	var all []candidate
	for place := range peaksEach {
		for _, list := range proposed {
			if place < len(list) {
				all = append(all, list[place])
			}
		}
	}
	return all
}
