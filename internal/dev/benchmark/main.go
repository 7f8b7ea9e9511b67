// Command benchmark measures the solvers, and prints the table in docs/performance.md.
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"runtime/pprof"

	"github.com/homsense/homsense/internal/files/outfile"
)

type options struct {
	only      *regexp.Regexp
	data, out string
	peer      string
	rivals    bool
	every     int
	against   string
	seeds     int
}

func main() {
	var o options
	only := flag.String("only", "", "run only the cases or plots whose names match this regular `expression`")
	flag.StringVar(&o.data, "data", os.Getenv("HOMSENSE_DATA"), "the `folder` of public data, for the photographs and the scans")
	flag.StringVar(&o.out, "out", ".", "the `folder` for instance files and plots")
	flag.StringVar(&o.peer, "peer", "", "a `program` to call as: program METHOD FIRST.csv SECOND.csv; it prints its seconds last")
	flag.BoolVar(&o.rivals, "rivals", false, "also time our versions of the published methods, and one thread")
	flag.StringVar(&o.against, "against", "", "compare the working tree's command with that of this `commit`, in place of the table")
	flag.IntVar(&o.seeds, "seeds", 0, "with -against or -finders, the `number` of instances of each case (default by case)")
	plots := flag.Bool("plots", false, "draw time against the unknowns, the outliers and the rows, in place of the table")
	lists := flag.Bool("calibrate", false, "print the tables of calibrate (cases, changes, unrelated, pulses), in place of the table")
	sets := flag.Bool("align", false, "print the tables of align, in place of the table")
	scans := flag.Bool("scans", false, "print the table of align on scans, in place of the table")
	flag.IntVar(&o.every, "every", 1, "with -scans, take only every `n`-th indoor pair")
	patience := flag.Bool("patience", false, "print how often StopEarly gives up a proof that would end, in place of the table")
	verdicts := flag.Bool("verdicts", false, "print how often the verdicts and the intervals of solve are right, in place of the table")
	finders := flag.Bool("finders", false, "print the table of few values, partial shuffles and several responses, in place of the table")
	grid := flag.Bool("grid", false, "draw what solve finds, and print where a published method finds more, in place of the table")
	profile := flag.String("cpuprofile", "", "write a profile to this `file`")
	flag.Parse()
	if o.every < 1 {
		log.Fatal("-every must be at least 1")
	}

	var err error
	if o.only, err = regexp.Compile(*only); err == nil {
		err = profiled(*profile, func() error {
			switch {
			case o.against != "":
				return printAgainst(o)
			case *finders:
				return printFinders(o)
			case *grid:
				return drawGrid(o)
			case *plots:
				return drawPlots(o)
			case *sets:
				return printAlignments(o)
			case *scans:
				return printScans(o)
			case *patience:
				return printPatience(o)
			case *verdicts:
				return printVerdicts(o)
			case *lists:
				return printCalibrations(o)
			}
			return printTable(o)
		})
	}
	if err != nil {
		log.Fatal(err)
	}
}

func profiled(path string, run func() error) error {
	if path == "" {
		return run()
	}
	return outfile.Write(path, func(w io.Writer) error {
		if err := pprof.StartCPUProfile(w); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
		return run()
	})
}

func printTable(o options) error {
	fmt.Println("| case | right | found | proved | slowest | evaluations | peak MB | times quicker than |")
	fmt.Println("|---|---|---|---|---|---|---|---|")
	for _, c := range cases(o.data) {
		if !o.only.MatchString(c.name) {
			continue
		}
		runs, err := c.measure()
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		row := summarise(runs)
		ratios, err := c.compare(o, runs)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		fmt.Printf("| %s | %s | %s |\n", c.name, row, ratios)
	}
	return nil
}
