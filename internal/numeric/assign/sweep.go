package assign

import (
	"context"
	"math"
	"slices"

	"github.com/homsense/homsense/internal/numeric/line"
)

// A Sweep matches long lists of points with any number of axes. It keeps the columns in order along
// their widest axis, and compares a row only with those that are near enough along it to matter. So its time is
// nearly linear where each row lies close to its partner. It gives no bound. It reuses its memory; the zero value is ready.
type Sweep struct {
	axes, axis int
	order      line.Sorter // of the columns, along the axis
	sorted     []float64   // their coordinates, in that order
	compared   int64       // rows with columns, since Load

	// Throughout, a pair's cost less the row's credit plus the column's toll is at least 0, and is 0 if it is matched.
	rows           []float64
	credits, tolls []float64
	places, owners []int32 // each row's column in the order, and each column's row; or -1

	// The state of one path search.
	distances []float64
	via       []int32
	reached   []int32
	open      frontier
}

// Load sets the columns. Coordinates go point by point.
func (s *Sweep) Load(columns []float64, axes int) {
	count := len(columns) / axes
	s.axes = axes
	s.axis = widestAxis(columns, axes)
	s.compared = 0
	s.sorted = s.sorted[:0]
	for j := range count {
		s.sorted = append(s.sorted, columns[j*axes+s.axis])
	}
	s.order.Sort(s.sorted)
	s.sorted = s.sorted[:0]
	for _, j := range s.order.Index {
		s.sorted = append(s.sorted, columns[int(j)*axes:][:axes]...)
	}
}

func widestAxis(points []float64, axes int) (widest int) {
	count := float64(len(points) / axes)
	var most float64
	for a := range axes {
		var sum, squares float64
		for i := a; i < len(points); i += axes {
			x := points[i] - points[a]
			sum += x
			squares += x * x
		}
		spread := squares - sum*sum/count
		if spread > most {
			widest, most = a, spread
		}
	}
	return widest
}

// around visits the columns within a squared distance of a point, outwards along the axis. Each visit returns the limit from then on.
func (s *Sweep) around(point []float64, limit float64, visit func(place int, square float64) float64) {
	along := s.order.Values
	x := point[s.axis]
	above, _ := slices.BinarySearch(along, x)
	for below := above - 1; below >= 0 || above < len(along); s.compared++ {
		place := below
		if below < 0 || above < len(along) && along[above]-x < x-along[below] {
			place = above
			above++
		} else {
			below--
		}
		if (along[place]-x)*(along[place]-x) >= limit {
			return
		}
		var square float64
		for a, y := range s.sorted[place*s.axes:][:len(point)] {
			square += (y - point[a]) * (y - point[a])
		}
		if square < limit {
			limit = visit(place, square)
		}
	}
}

// Nearest returns the column nearest to a point, and its squared distance.
func (s *Sweep) Nearest(point []float64) (column int, square float64) {
	place, square := s.nearest(point)
	return int(s.order.Index[place]), square
}

func (s *Sweep) nearest(point []float64) (place int, least float64) {
	least = math.Inf(1)
	s.around(point, least, func(at int, square float64) float64 {
		place, least = at, square
		return least
	})
	return place, least
}

// Within visits the columns whose squared distance from a point is below the limit, until a visit reports false.
func (s *Sweep) Within(point []float64, limit float64, visit func(column int, square float64) bool) {
	s.around(point, limit, func(place int, square float64) float64 {
		if !visit(int(s.order.Index[place]), square) {
			return 0
		}
		return limit
	})
}

// Match gives each row its own column, for the least sum of squared distances. There are no more rows than columns.
// Once it has made so many comparisons, or ctx is done, it gives the rows that are left any free columns, and reports false.
func (s *Sweep) Match(ctx context.Context, partner []int32, rows []float64, comparisons int64) (best bool) {
	count := len(s.order.Index)
	s.rows = rows
	s.places = fill(partner, len(partner), -1)
	s.credits = fill(s.credits, len(partner), 0)
	s.owners = fill(s.owners, count, -1)
	s.tolls = fill(s.tolls, count, 0)
	s.distances = fill(s.distances, count, math.Inf(1))
	s.via = fill(s.via, count, -1)

	const perCheck = 1 << 20 // comparisons between looks at the context, which a short matching never needs
	checked := s.compared
	best = true
	goesOn := func() bool {
		if s.compared-checked > perCheck {
			checked = s.compared
			best = best && ctx.Err() == nil && s.compared < comparisons
		}
		return best
	}
	for i := 0; i < len(partner) && goesOn(); i++ {
		place, square := s.nearest(s.row(i))
		s.credits[i] = square
		if s.owners[place] < 0 {
			s.pair(i, place)
		}
	}
	for i := range partner {
		if s.places[i] < 0 && goesOn() {
			s.augment(i)
		}
	}
	s.matchRest()
	for i, place := range s.places {
		partner[i] = s.order.Index[place]
	}
	return best
}

func fill[T int32 | float64](list []T, count int, value T) []T {
	list = slices.Grow(list[:0], count)[:count]
	for i := range list {
		list[i] = value
	}
	return list
}

func (s *Sweep) row(i int) []float64 { return s.rows[i*s.axes:][:s.axes] }

func (s *Sweep) pair(row, place int) {
	s.places[row] = int32(place)
	s.owners[place] = int32(row)
}

// augment runs Dijkstra's search from a free row to the nearest free column, and flips that path.
// Tolls are never negative, so a column further from a row than the shortest path so far allows need not be looked at.
func (s *Sweep) augment(start int) {
	end, length := -1, math.Inf(1)
	s.open = s.open[:0]
	s.reached = s.reached[:0]
	for row, distance := start, 0.0; row >= 0; row, distance = s.settleNext(length) {
		offset := distance - s.credits[row]
		s.around(s.row(row), length-offset, func(place int, square float64) float64 {
			through := max(offset+square+s.tolls[place], distance) // which only rounding can make less
			if through < min(s.distances[place], length) {
				s.reach(place, row, through)
				if s.owners[place] < 0 {
					end, length = place, through
				}
			}
			return length - offset
		})
	}
	s.credits[start] += length
	for _, place := range s.reached {
		if s.distances[place] < length {
			s.tolls[place] += length - s.distances[place]
			s.credits[s.owners[place]] += length - s.distances[place]
		}
		s.distances[place] = math.Inf(1)
	}
	for end >= 0 {
		row := int(s.via[end])
		before := int(s.places[row])
		s.pair(row, end)
		end = before
	}
}

func (s *Sweep) reach(place, row int, distance float64) {
	if math.IsInf(s.distances[place], 1) {
		s.reached = append(s.reached, int32(place))
	}
	s.distances[place] = distance
	s.via[place] = int32(row)
	if s.owners[place] >= 0 {
		s.open.add(stop{distance: distance, place: place})
	}
}

// settleNext returns the row of the nearest column that is not yet settled, or -1 if none is within the length.
func (s *Sweep) settleNext(length float64) (row int, distance float64) {
	for len(s.open) > 0 && s.open[0].distance < length {
		next := s.open.take()
		if next.distance == s.distances[next.place] { // or else a shorter way was found since
			return int(s.owners[next.place]), next.distance
		}
	}
	return -1, 0
}

// matchRest pairs the free rows with free columns, in order along the axis.
func (s *Sweep) matchRest() {
	var rows, places []int
	var rowsAlong, placesAlong []float64
	for i, place := range s.places {
		if place < 0 {
			rows = append(rows, i)
			rowsAlong = append(rowsAlong, s.row(i)[s.axis])
		}
	}
	if rows == nil {
		return
	}
	for place, owner := range s.owners {
		if owner < 0 {
			places = append(places, place)
			placesAlong = append(placesAlong, s.order.Values[place])
		}
	}
	var sorter line.Sorter
	sorter.Sort(rowsAlong)
	partner := make([]int32, len(rows))
	line.Match(partner, sorter.Values, placesAlong)
	for i, j := range partner {
		s.pair(rows[sorter.Index[i]], places[j])
	}
}
