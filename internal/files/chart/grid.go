package chart

import (
	"fmt"
	"html"
	"io"
	"strings"
)

// Grid is tables of counts, each cell shaded by its own.
type Grid struct {
	Panels []Panel
	PerRow int // panels side by side
	Most   int // the count of the darkest shade
}

// Panel is one table. Its cells go row by row, from the top.
type Panel struct {
	Title, XLabel, YLabel string
	X, Y                  []float64
	Cells                 []Cell
}

// Cell is a count, and a short note to stand beside it.
type Cell struct {
	Count int
	Note  string
}

// The sizes in a grid, in pixels.
const (
	cellWidth, cellHeight = 64, 26
	panelLeft             = 84
	panelTop              = 72
	panelGap              = 16
)

// WriteSVG writes the grid as an SVG file.
func (g Grid) WriteSVG(w io.Writer) error {
	var body strings.Builder
	var left, top, width, height int
	for i, p := range g.Panels {
		if i%g.PerRow == 0 {
			left, top = 0, height
		}
		p.draw(&body, left+panelLeft, top+panelTop, g.Most)
		left += panelLeft + cellWidth*len(p.X) + panelGap
		width = max(width, left)
		height = max(height, top+panelTop+cellHeight*len(p.Y)+panelGap)
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">`+
		"\n"+`<rect width="100%%" height="100%%" fill="white"/>`+"\n%s</svg>\n", width, height, body.String())
	return err
}

// draw puts the first cell's corner at the given place.
func (p Panel) draw(out *strings.Builder, left, top, most int) {
	const baseline, margin = 18, 8
	write := func(x, y int, style, words string) {
		fmt.Fprintf(out, `<text x="%d" y="%d" %s>%s</text>`+"\n", x, y, style, html.EscapeString(words))
	}
	const centred, flushRight = `text-anchor="middle"`, `text-anchor="end"`
	middle := left + cellWidth*len(p.X)/2
	write(middle, top-2*baseline-2*margin, centred+` font-weight="bold"`, p.Title)
	write(middle, top-baseline-margin, centred, p.XLabel)
	write(left-margin, top-margin, flushRight, p.YLabel)
	for i, x := range p.X {
		write(left+i*cellWidth+cellWidth/2, top-margin, centred, fmt.Sprint(x))
	}
	for i, y := range p.Y {
		write(left-margin, top+i*cellHeight+baseline, flushRight, fmt.Sprint(y))
	}
	for i, cell := range p.Cells {
		x := left + i%len(p.X)*cellWidth
		y := top + i/len(p.X)*cellHeight
		const faintest, shading = 0.04, 0.6 // which leaves black text legible
		fmt.Fprintf(out, `<rect x="%d" y="%d" width="%d" height="%d" stroke="white" fill="#0072b2" fill-opacity="%.2f"/>`+"\n",
			x, y, cellWidth, cellHeight, faintest+shading*float64(cell.Count)/float64(most))
		write(x+cellWidth/2, y+baseline, centred, strings.TrimSpace(fmt.Sprint(cell.Count, " ", cell.Note)))
	}
}
