package main

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/internal/files/chart"
	"github.com/homsense/homsense/internal/files/outfile"
	"github.com/homsense/homsense/internal/solver/published"
)

const (
	gridSeeds = 10
	gridLimit = 300 * time.Millisecond

	// A method is clearly ahead if it is right so many times more. One that fails so many times from the start is not tried further.
	clearLead     = 3
	firstFailures = 4
)

// A panel varies two things about a table.
type panel struct {
	title, across, down string
	xs, ys              []float64
	table               func(x, y float64) tableKind
}

func panels() (list []panel) {
	for _, rows := range []int{200, 1000} {
		list = append(list, panel{
			title: fmt.Sprintf("%d rows, noise 0.01", rows), across: "share moved", down: "unknowns",
			xs: []float64{0.3, 0.6, 0.8, 1}, ys: []float64{3, 8, 12, 20, 50},
			table: func(moved, n float64) tableKind {
				return tableKind{int(n), rows, plant.Shuffle{Moved: moved, Noise: 0.01}}
			},
		})
	}
	for _, noise := range []float64{0, 0.003} {
		list = append(list, panel{
			title: fmt.Sprintf("100 rows, all moved, noise %g", noise), across: "values", down: "unknowns",
			xs: []float64{7, 16, 40, 80}, ys: []float64{2, 3, 4, 5},
			table: func(k, n float64) tableKind {
				return tableKind{int(n), 100, plant.Shuffle{Moved: 1, Values: int(k), Noise: noise}}
			},
		})
	}
	for _, c := range []struct {
		unknowns int
		moved    float64
	}{{4, 1}, {6, 0.2}, {12, 0.3}, {20, 0.6}} {
		list = append(list, panel{
			title: fmt.Sprintf("%d unknowns, %g%% moved", c.unknowns, 100*c.moved), across: "noise", down: "rows",
			xs: []float64{0.001, 0.01, 0.03, 0.1}, ys: []float64{30, 100, 1000, 10000},
			table: func(noise, m float64) tableKind {
				return tableKind{c.unknowns, int(m), plant.Shuffle{Moved: c.moved, Noise: noise}}
			},
		})
	}
	return list
}

func drawGrid(o options) error {
	fmt.Println("| case | the default | clearly ahead |")
	fmt.Println("|---|---|---|")
	picture := chart.Grid{Most: gridSeeds, PerRow: 2}
	for _, p := range panels() {
		if !o.only.MatchString(p.title) {
			continue
		}
		drawn := chart.Panel{Title: p.title, XLabel: p.across, YLabel: p.down, X: p.xs, Y: p.ys}
		for _, y := range p.ys {
			for _, x := range p.xs {
				cell, err := measureCell(p.table(x, y))
				if err != nil {
					return err
				}
				drawn.Cells = append(drawn.Cells, cell)
			}
		}
		picture.Panels = append(picture.Panels, drawn)
	}
	return outfile.Write(filepath.Join(o.out, "solvable.svg"), picture.WriteSVG)
}

// measureCell counts the default's successes, and notes those of the best method that is clearly ahead.
func measureCell(t tableKind) (cell chart.Cell, err error) {
	for seed := range gridSeeds {
		truth, p := t.draw(seed)
		r, err := solveWithin(p, homsense.Settings{SkipAssessment: true}, gridLimit)
		if err != nil {
			return cell, fmt.Errorf("%s: %w", t, err)
		}
		cell.Count += one(recovers(truth, r))
	}
	toBeat := cell.Count + clearLead
	for _, method := range published.RegressionMethods() {
		right := successes(t, method, toBeat)
		if right >= toBeat {
			fmt.Printf("| %s | %d | `%s` %d |\n", t, cell.Count, method, right)
			cell.Note = fmt.Sprintf("(%d)", right)
			toBeat = right + 1
		}
	}
	return cell, nil
}

// successes counts a method's, but gives up once it cannot have as many as are wanted. A refusal is a failure.
func successes(t tableKind, method string, wanted int) (right int) {
	for seed := 0; seed < gridSeeds && right+gridSeeds-seed >= wanted && (right > 0 || seed < firstFailures); seed++ {
		truth, p := t.draw(seed)
		r, err := solveWithin(p, homsense.Settings{Method: method}, gridLimit)
		right += one(err == nil && recovers(truth, r))
	}
	return right
}
