package cli

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/files/table"
	"github.com/homsense/homsense/theory"
)

// These tests run the command on files as instruments and tools write them. The README beside the files says what each must give.

// amongFileCases moves the test to a copy of the cases, and skips it if HOMSENSE_CASES is not set.
func amongFileCases(t *testing.T) {
	t.Helper()
	cases := os.Getenv("HOMSENSE_CASES")
	if cases == "" {
		t.Skip("HOMSENSE_CASES is not set")
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join(cases, "files"))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
}

// runLine runs a command line that has no quotes in it.
func runLine(t *testing.T, into job.Answer, line string) {
	t.Helper()
	runJSON(t, into, strings.Fields(line)...)
}

// requireWarnings takes the code of all the warnings that there must be, or "" for none.
func requireWarnings(t *testing.T, a job.Answer, code string) {
	t.Helper()
	warnings := a.AllWarnings()
	missing := code != "" && len(warnings) == 0
	if missing || slices.ContainsFunc(warnings, func(w homsense.Warning) bool { return w.Code != code }) {
		t.Errorf("got the warnings %v, want %q", warnings, code)
	}
}

func requireError(t *testing.T, line, mention string) {
	t.Helper()
	out, err := exec.Command("homsense", strings.Fields(line)...).CombinedOutput()
	if err == nil || !strings.Contains(string(out), mention) {
		t.Errorf("%s: got %v: %s", line, err, out)
	}
}

// The map that the cases plant, by rows: a quarter turn about z, and a shift.
var (
	plantedInPlane = []float64{0, -1, 10, 1, 0, 20, 0, 0, 1}
	plantedInSpace = []float64{0, -1, 0, 10, 1, 0, 0, 20, 0, 0, 1, 30, 0, 0, 0, 1}
)

func TestTheCasesOfPointsGiveThePlantedMap(t *testing.T) {
	amongFileCases(t)
	for _, c := range []struct {
		args    string
		want    []float64
		warning string
	}{
		{args: "stars-a.cat stars-b.cat", want: plantedInPlane},
		{args: "stars-a.cat stars-b.cat --columns X_IMAGE,Y_IMAGE", want: plantedInPlane},
		{args: "r-subset-a.txt r-subset-b.txt", want: plantedInPlane},
		{args: "height-a.csv height-b.csv", want: plantedInPlane, warning: "ignored_columns"},
		{args: "r-names.tsv scene2.csv", want: plantedInPlane},
		{args: "labview.lvm scene2.csv", want: plantedInPlane},
		{args: "ruler.txt scene2.csv --columns x,y", want: plantedInPlane},
		{args: "rigol.csv scene2.csv --columns 1,2", want: plantedInPlane},
		{args: "mesh.obj scene3.csv --output out.csv", want: plantedInSpace},
		{args: "points.off scene3.csv", want: plantedInSpace},
		{args: "slicer5.fcsv scene3.csv", want: plantedInSpace},
		{args: "energy.xyz scene3.csv", want: plantedInSpace},
		{args: "comment.xyz scene3.csv", want: plantedInSpace},
		{args: "units-in-names.csv scene3.csv", want: plantedInSpace},
		{args: "old-blender.ply scene3.csv", want: plantedInSpace},
	} {
		t.Run(c.args, func(t *testing.T) {
			var a job.RegisterAnswer
			runLine(t, &a, "register --transform rigid "+c.args)
			if !floats.EqualApprox(slices.Concat(a.Matrix...), c.want, 1e-9) || len(a.Matches) != 10 {
				t.Errorf("got %v with %d matches", a.Matrix, len(a.Matches))
			}
			requireWarnings(t, &a, c.warning)
		})
	}
	requireError(t, "register points.json scene2.csv --transform rigid", "it is JSON")
}

func TestTheCasesOfRecordsGiveTheFitOfTheCleanFile(t *testing.T) {
	amongFileCases(t)
	const both = " --columns x,kind"
	for _, c := range []struct{ file, flags, warning string }{
		{file: "text-commas.xlsx --decimal comma", flags: both},
		{file: "text-commas-4.xlsx --decimal comma", flags: both},
		{file: "total-row.csv", warning: "skipped_rows"},
		{file: "labels.csv", flags: both},
		{file: "dot-missing.csv", flags: both, warning: "skipped_rows"},
		{file: "units-row.csv", flags: both},
		{file: "pandas-print.txt", flags: both},
	} {
		t.Run(c.file, func(t *testing.T) {
			var got, clean job.LinkAnswer
			runLine(t, &got, "link --response y "+c.file+c.flags)
			runLine(t, &clean, "link --response y clean.csv"+c.flags)
			if !floats.EqualApprox(got.Coefficients, clean.Coefficients, 1e-9) {
				t.Errorf("got %v, want %v", got.Coefficients, clean.Coefficients)
			}
			// The clean file gets the warnings about the fit, and about a column of text that is left out.
			got.Warnings = slices.DeleteFunc(got.Warnings, func(w homsense.Warning) bool {
				return slices.ContainsFunc(clean.Warnings, func(other homsense.Warning) bool { return other.Code == w.Code })
			})
			requireWarnings(t, &got, c.warning)
		})
	}
	requireError(t, "link text-commas.xlsx --response y"+both, "--decimal")
}

func TestTheCasesOfDesignsAreReadAsMeant(t *testing.T) {
	amongFileCases(t)
	var solved job.SolveAnswer
	runLine(t, &solved, "solve group-design.csv group-values.csv --group g")
	if !floats.EqualApprox(solved.Coefficients, []float64{2, -1}, 1e-9) {
		t.Errorf("got %v", solved.Coefficients)
	}
	// Taken for a table, the file would have 24 rows.
	var checked job.CheckAnswer
	runLine(t, &checked, "check --design design.mtx")
	rows := len(numbersIn(t, "design.mtx", "1"))
	if len(checked.Names) != 3 || rows != 10 {
		t.Errorf("got %d rows of %q", rows, checked.Names)
	}
}

// numbersIn returns some columns of a file, by rows.
func numbersIn(t *testing.T, path string, names ...string) []float64 {
	t.Helper()
	file, err := table.Read(path, table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	columns, err := file.Select(names...)
	if err != nil {
		t.Fatal(err)
	}
	read, err := file.Numbers(columns...)
	if err != nil {
		t.Fatal(err)
	}
	return read.RawMatrix().Data
}

func TestTheCasesOfOutputsHaveTheirFormatAndTurnedNormals(t *testing.T) {
	amongFileCases(t)
	var want []float64
	for p := range slices.Chunk(numbersIn(t, "model3.csv", "x", "y", "z"), 3) {
		want = append(want, 10-p[1], 20+p[0], 30+p[2])
	}
	for name, start := range map[string]string{
		"moved.ply": "ply\n", "moved.npy": "\x93NUMPY", "moved.xlsx": "PK", "moved.pcd": "# .PCD", "moved.tsv": "x\ty\tz\n",
		"moved.csv.gz": "\x1f\x8b", "moved.parquet": "PAR1",
	} {
		runLine(t, new(job.RegisterAnswer), "register model3.csv scene3.csv --transform rigid --output "+name)
		written, err := os.ReadFile(name)
		columns := []string{"x", "y", "z"}
		if name == "moved.npy" {
			columns = []string{"1", "2", "3"}
		}
		if err != nil || !strings.HasPrefix(string(written), start) || !floats.EqualApprox(numbersIn(t, name, columns...), want, 1e-9) {
			t.Errorf("%s: got %v and %.60q", name, err, written)
		}
	}
	runLine(t, new(job.RegisterAnswer), "register normals.ply scene3.csv --transform rigid --output out.csv")
	normals := numbersIn(t, "out.csv", "nx", "ny", "nz")
	if !floats.EqualApprox(normals, slices.Repeat([]float64{0, 1, 0}, 10), 1e-9) {
		t.Errorf("got the normals %v", normals)
	}
}

func TestTheLargeCasesAreNeverSilent(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	amongFileCases(t)
	if out, err := exec.Command(pythonWith(t, "numpy"), "large.py").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	requireError(t, "solve wide-design.npy wide-values.npy --time-limit 100ms", "--time-limit 100ms ran out")
	requireError(t, "link wide-table.npy --response 1 --time-limit 100ms", "--time-limit 100ms ran out")

	link := exec.Command("homsense", "link", "wide-table.npy", "--response", "1")
	notes, err := link.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := link.Start(); err != nil {
		t.Fatal(err)
	}
	note, _ := bufio.NewReader(notes).ReadString('\n')
	_ = link.Process.Kill()
	_ = link.Wait()
	if !strings.Contains(note, "6000 rows with 5000 predictors may take about") {
		t.Errorf("got %q", note)
	}

	var checked job.CheckAnswer
	runLine(t, &checked, "check --design check-design.npy")
	if checked.GenericPoint != theory.Unique {
		t.Errorf("got %+v", checked)
	}
}
