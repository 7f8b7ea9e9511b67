// Command generate writes the example files into the current folder.
package main

//go:generate go run -C .. ./generate

import (
	"log"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/internal/files/outfile"
)

func main() {
	// 80 of 100 readings of 1.5·a − 2·b + 0.5·c, with noise 0.01.
	rng := plant.Source(1)
	readings := plant.Measure(rng, mat.NewDense(100, 3, plant.Normals(rng, 300)), []float64{1.5, -2, 0.5}, 80, 0.01)
	write("design.csv", readings.Design, "a", "b", "c")
	write("values.csv", mat.NewVecDense(80, readings.Values), "reading")

	// A sheared and turned house, a fifth of the scene being outliers, with 1% noise.
	house := plant.Place(rng, plant.House(), []float64{1.6, -1.2, 0.3, 1.2, 2.4, -2}, 0.2, 0.01)
	write("model.csv", house.Model, "x", "y")
	write("scene.csv", house.Scene, "x", "y")

	writeRecords(rng)

	// Two views of 30 markers each, which share 21, under a rigid map with noise 0.002.
	markers := plant.Pose(rng, plant.Uniform(rng, 30, 2), plant.Turn(rng, 2, 1), 21, 0.002)
	var left mat.Dense
	left.Stack(plant.Uniform(rng, 9, 2), markers.Model)
	write("left.csv", &left, "x", "y")
	write("right.csv", markers.Scene, "x", "y")

	writeLamp(rng)

	// Detections in a frame and a deeper catalogue, and markers of which one is badly placed.
	stars := plant.DeepCatalogue(rng, 600)
	write("frame.csv", plant.Matrix(stars.Model, stars.Axes), "x", "y")
	write("catalogue.csv", plant.Matrix(stars.Scene, stars.Axes), "x", "y")
	fiducials := plant.Markers(rng)
	write("planned.csv", plant.Matrix(fiducials.Model, fiducials.Axes), "x", "y", "z")
	write("touched.csv", plant.Matrix(fiducials.Scene, fiducials.Axes), "x", "y", "z")

	// Three more quantities of the same design, whose rows were shuffled together.
	together := plant.Shuffle{Responses: 3, Moved: 1, Noise: 0.01}.Of(rng, readings.Design)
	write("responses.csv", together.Values, "heat", "mass", "tilt")

	// A room, scanned from two places.
	room := plant.Room(plant.Source(1), 6000)
	write("scan1.csv", plant.Matrix(room.Model, 3), "x", "y", "z")
	write("scan2.csv", plant.Matrix(room.Scene, 3), "x", "y", "z")
}

// writeLamp makes up 24 lines of a lamp and 4 spurious peaks, with noise of 0.1 pixel, an
// atlas that has 16 lines more, and a coarse spectrum to calibrate.
func writeLamp(rng *rand.Rand) {
	lamp := plant.Lamp(rng, 24, 4, 16, 0.1)
	write("peaks.csv", mat.NewVecDense(len(lamp.Measured), lamp.Measured), "pixel")
	write("atlas.csv", mat.NewVecDense(len(lamp.Reference), lamp.Reference), "wavelength")

	const samples = 16
	spectrum := mat.NewDense(samples, 2, nil)
	for i := range samples {
		spectrum.SetRow(i, []float64{float64(200 + 100*i), float64(900 + rng.IntN(200))})
	}
	write("spectrum.csv", spectrum, "pixel", "counts")
}

// writeRecords makes up incomes of 5 + 0.4·age + 0.8·hours, 6 more in the north and 4 less
// in the south, with noise 2. Three in every ten are then linked to the wrong row.
func writeRecords(rng *rand.Rand) {
	const rows = 500
	const incomeColumn = 3
	regions := []struct {
		name  string
		bonus float64
	}{{name: "east"}, {name: "north", bonus: 6}, {name: "south", bonus: -4}}
	records := make([][]string, rows)
	for i := range records {
		age := 20 + rng.IntN(45)
		hours := 10 + rng.IntN(40)
		region := regions[rng.IntN(len(regions))]
		income := 5 + 0.4*float64(age) + 0.8*float64(hours) + region.bonus + 2*rng.NormFloat64()
		records[i] = []string{strconv.Itoa(age), strconv.Itoa(hours), region.name, strconv.FormatFloat(income, 'f', 1, 64)}
	}
	for pair := range slices.Chunk(rng.Perm(rows)[:rows*3/10], 2) {
		first := records[pair[0]]
		second := records[pair[1]]
		first[incomeColumn], second[incomeColumn] = second[incomeColumn], first[incomeColumn]
	}
	header := []string{"age", "hours", "region", "income"}
	if err := outfile.WriteCSV("records.csv", header, rows, func(i int, _ []string) []string { return records[i] }); err != nil {
		log.Fatal(err)
	}
}

func write(path string, numbers mat.Matrix, header ...string) {
	rows, _ := numbers.Dims()
	err := outfile.WriteCSV(path, header, rows, func(i int, record []string) []string {
		for j := range header {
			record = append(record, strconv.FormatFloat(numbers.At(i, j), 'f', 4, 64))
		}
		return record
	})
	if err != nil {
		log.Fatal(err)
	}
}
