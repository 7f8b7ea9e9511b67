package link

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/solver/input"
)

// A linkage is what is known of the links before the responses are looked at. A record is one row, or
// with candidates several. It has one right link or none, and the log-odds of none are
//
//	its offset + the level + the slopes times its covariates.
type linkage struct {
	order, starts []int32   // the rows record by record, and where each record begins
	shares        []float64 // each row's chance of being its record's right link, if that has one
	offsets       []float64 // infinite for a record that is sure
	covariates    [][]float64

	groups []int32   // for each row; or nil
	pools  [][]int32 // the rows of each group that may be wrong, and so may hold each other's responses

	least, most float64 // see limits
}

// odds are a linkage's parameters.
type odds struct {
	level  float64
	slopes []float64
}

func newLinkage(p Problem, rows int) (*linkage, error) {
	l := &linkage{shares: slices.Repeat([]float64{1}, rows), groups: numbered(p.Groups), starts: []int32{0}}
	l.order = make([]int32, 0, rows)
	records := slices.Chunk(upTo(rows), 1)
	if p.Candidates != nil {
		records = slices.Values(split(numbered(p.Candidates)))
	}
	for members := range records {
		l.order = append(l.order, members...)
		l.starts = append(l.starts, int32(len(l.order)))
		offset, err := l.share(p, members)
		if err != nil {
			return nil, err
		}
		l.offsets = append(l.offsets, offset)
	}
	if p.RateColumns != nil {
		columns, err := input.Columns("RateColumns", p.RateColumns)
		if err != nil {
			return nil, err
		}
		for j, column := range columns {
			_, spread := standardise(column)
			if spread == 0 {
				return nil, &homsense.InputError{Input: "RateColumns", Columns: []int{j}, Reason: "constant, so no rate can depend on it; drop it"}
			}
		}
		l.covariates = columns
	}
	l.findPools()
	return l, nil
}

// numbered replaces labels by numbers from 0, in order of first appearance. It keeps nil.
func numbered(labels []string) (numbers []int32) {
	known := map[string]int32{}
	for _, label := range labels {
		if _, ok := known[label]; !ok {
			known[label] = int32(len(known))
		}
		numbers = append(numbers, known[label])
	}
	return numbers
}

// split lists the rows that have each number.
func split(numbers []int32) (lists [][]int32) {
	lists = make([][]int32, slices.Max(numbers)+1)
	for i, number := range numbers {
		lists[number] = append(lists[number], int32(i))
	}
	return lists
}

func upTo(count int) []int32 {
	list := make([]int32, count)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}

// share sets a record's shares, and returns its offset.
func (l *linkage) share(p Problem, members []int32) (offset float64, err error) {
	var trusted []int
	var total float64
	for _, i := range members {
		if p.Trusted != nil && p.Trusted[i] {
			trusted = append(trusted, int(i))
		}
		if p.Probabilities != nil {
			l.shares[i] = p.Probabilities[i]
		}
		total += l.shares[i]
	}
	switch {
	case len(trusted) > 1:
		return 0, &homsense.InputError{Input: "Trusted", Rows: trusted[:2], Reason: "two candidates of one record cannot both be right"}
	case len(trusted) == 1:
		for _, i := range members {
			l.shares[i] = 0
		}
		l.shares[trusted[0]] = 1
		return math.Inf(-1), nil
	case total == 0:
		return math.Inf(1), nil
	}
	for _, i := range members {
		l.shares[i] /= total
	}
	if p.Probabilities == nil {
		return 0, nil
	}
	return -logit(min(total, 1)), nil
}

// findPools also makes a row sure if its group has no other with which it could have swapped, and then sets the limits.
func (l *linkage) findPools() {
	recordOf := make([]int32, len(l.order))
	for record := range l.offsets {
		for _, i := range l.members(record) {
			recordOf[i] = int32(record)
		}
	}
	groups := [][]int32{upTo(len(l.order))}
	if l.groups != nil {
		groups = split(l.groups)
	}
	l.pools = nil
	for _, rows := range groups {
		rows = slices.DeleteFunc(rows, func(i int32) bool { return l.shares[i] == 1 && math.IsInf(l.offsets[recordOf[i]], -1) })
		switch {
		case len(rows) == 1 && l.shares[rows[0]] == 1 && !l.hasRivals():
			l.offsets[recordOf[rows[0]]] = math.Inf(-1)
		case len(rows) > 0:
			l.pools = append(l.pools, rows)
		}
	}
	l.least, _ = l.rate(odds{level: math.Inf(-1)})
	l.most, _ = l.rate(odds{level: math.Inf(1)})
}

func (l *linkage) members(record int) []int32 { return l.order[l.starts[record]:l.starts[record+1]] }
func (l *linkage) hasRivals() bool            { return len(l.offsets) < len(l.order) }

// pooled counts the rows that may be wrong.
func (l *linkage) pooled() (count int) {
	for _, rows := range l.pools {
		count += len(rows)
	}
	return count
}

// largePool is the rows from which a pool's responses have a density worth estimating.
const largePool = 50

func (l *linkage) hasSmallPools() bool { return l.groups != nil && l.pooled() < largePool*len(l.pools) }

// noneRight returns a record's chance of having no right link.
func (l *linkage) noneRight(record int, o odds) float64 {
	logOdds := l.offsets[record]
	if math.IsInf(logOdds, 0) {
		return logistic(logOdds)
	}
	for j, slope := range o.slopes {
		logOdds += slope * l.covariates[j][record]
	}
	return logistic(logOdds + o.level)
}

// eachNone is noneRight for every record. Most often they are all alike, and it is then worked out once.
func (l *linkage) eachNone(o odds) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		var none float64
		for record, offset := range l.offsets {
			if record == 0 || len(o.slopes) > 0 || offset != l.offsets[record-1] {
				none = l.noneRight(record, o)
			}
			if !yield(record, none) {
				return
			}
		}
	}
}

// chances returns each row's chance of being wrong.
func (l *linkage) chances(o odds) []float64 {
	chances := make([]float64, len(l.order))
	for record, none := range l.eachNone(o) {
		for _, i := range l.members(record) {
			chances[i] = 1 - (1-none)*l.shares[i]
		}
	}
	return chances
}

// rate returns the share of the rows that are expected to be wrong, and its derivative by the level.
func (l *linkage) rate(o odds) (rate, slope float64) {
	wrong := float64(len(l.order) - len(l.offsets))
	for _, none := range l.eachNone(o) {
		wrong += none
		slope += none * (1 - none)
	}
	return wrong / float64(len(l.order)), slope / float64(len(l.order))
}

// limits returns the least and the greatest rate that any level gives.
func (l *linkage) limits() (least, most float64) { return l.least, l.most }

// withRate returns the odds at the level that gives a rate, or comes nearest to it.
func (l *linkage) withRate(o odds, wanted float64) odds {
	least, most := l.limits()
	share := min((wanted-least)/(most-least), 1-1e-6)
	if !(share > 0) {
		return odds{level: math.Inf(-1), slopes: o.slopes}
	}
	o.level = logit(share)
	const mostSteps, longestStep, tolerance = 100, 2, 1e-9
	for range mostSteps {
		rate, slope := l.rate(o)
		miss := least + share*(most-least) - rate
		if math.Abs(miss) < tolerance {
			break
		}
		o.level += min(max(miss/(slope+tiny), -longestStep), longestStep)
	}
	return o
}

// checkRate refuses a rate that the trusted rows, the groups, the candidates or the probabilities rule out.
func (l *linkage) checkRate(rate float64) error {
	const rounding = 0.01
	least, most := l.limits()
	switch {
	case rate < least-rounding:
		reason := fmt.Sprintf("is %.3g, but at least %.3g of the rows must be wrong: a record has at most one right link", rate, least)
		return &homsense.InputError{Input: "Rate", Reason: reason}
	case rate > most:
		reason := fmt.Sprintf("is %.3g, but it is a share of all the rows, and only %.3g of them can be wrong", rate, most)
		return &homsense.InputError{Input: "Rate", Reason: reason}
	}
	return nil
}

// weigh takes, for each of a record's rows, the log of how much likelier its response is if it is right than if it
// is wrong. It replaces that by the row's probability of being right, and returns the same log for the whole record.
func (l *linkage) weigh(record int, none float64, logRatios []float64) (logLikelihood float64) {
	members := l.members(record)
	top := math.Inf(-1)
	if none > 0 {
		top = 0
	}
	for k, i := range members {
		if l.shares[i] > 0 && none < 1 {
			top = max(top, logRatios[k])
		}
	}
	total := none * math.Exp(min(-top, 0))
	for k, i := range members {
		logRatios[k] = (1 - none) * l.shares[i] * math.Exp(min(logRatios[k]-top, 0))
		total += logRatios[k]
	}
	floats.Scale(1/total, logRatios)
	return top + math.Log(total)
}

// posterior is weigh for all the rows.
func (l *linkage) posterior(o odds, logRatios []float64) (right []float64) {
	right = make([]float64, len(l.order))
	var own []float64
	for record := range l.offsets {
		own = own[:0]
		for _, i := range l.members(record) {
			own = append(own, logRatios[i])
		}
		l.weigh(record, l.noneRight(record, o), own)
		for k, i := range l.members(record) {
			right[i] = own[k]
		}
	}
	return right
}

// slopeDeviation is that of the slopes' normal prior, which keeps them finite when no link is wrong.
const slopeDeviation = 2.5

// learn takes a step of EM: it moves each slope towards the rows' probabilities of being right.
func (l *linkage) learn(o odds, right []float64) odds {
	o.slopes = slices.Clone(o.slopes)
	for j, covariate := range l.covariates { // with which each record is one row
		var gradient, information float64
		for record, c := range covariate {
			none := l.noneRight(record, o)
			gradient += (1 - right[record] - none) * c
			information += none * (1 - none) * c * c
		}
		const precision = 1 / (slopeDeviation * slopeDeviation)
		step := min(max((gradient-precision*o.slopes[j])/(information+precision), -1), 1)
		o.slopes[j] += step
	}
	return o
}

// sample returns the linkage of about one record in so many, and the rows that it keeps. Small groups are kept whole.
func (l *linkage) sample(oneIn int) (part *linkage, rows []int32) {
	part = &linkage{starts: []int32{0}, covariates: make([][]float64, len(l.covariates))}
	byGroup := l.hasSmallPools()
	for record, offset := range l.offsets {
		key := uint64(record)
		if byGroup {
			key = uint64(l.groups[l.members(record)[0]])
		}
		const goldenRatio = 0x9e3779b97f4a7c15 // of 2^64, whose multiples spread evenly and follow no period of the file
		if key*goldenRatio > math.MaxUint64/uint64(oneIn) {
			continue
		}
		rows = append(rows, l.members(record)...)
		part.starts = append(part.starts, int32(len(rows)))
		part.offsets = append(part.offsets, offset)
		for j, covariate := range l.covariates {
			part.covariates[j] = append(part.covariates[j], covariate[record])
		}
	}
	part.order = upTo(len(rows))
	for _, i := range rows {
		part.shares = append(part.shares, l.shares[i])
		if l.groups != nil {
			part.groups = append(part.groups, l.groups[i])
		}
	}
	part.findPools()
	return part, rows
}
