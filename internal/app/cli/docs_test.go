package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/dev/publicdata"
)

const checkout = "../../.."

func page(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(checkout, path))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r", "")
}

func pages(t *testing.T) []string {
	names := []string{"README.md", "ARCHITECTURE.md"}
	entries, err := os.ReadDir(filepath.Join(checkout, "docs"))
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".md" {
			names = append(names, "docs/"+entry.Name())
		}
	}
	return names
}

func block(t *testing.T, path, language string) string {
	t.Helper()
	found := regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindStringSubmatch(page(t, path))
	if found == nil {
		t.Fatalf("%s has no %s", path, language)
	}
	return found[1]
}

// besideExamples runs a program in a folder that has a copy of the examples.
func besideExamples(t *testing.T, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), "XDG_CACHE_HOME="+cmd.Dir)
	if err := os.CopyFS(filepath.Join(cmd.Dir, "examples"), os.DirFS(filepath.Join(checkout, "examples"))); err != nil {
		t.Fatal(err)
	}
	var errs strings.Builder
	cmd.Stderr = &errs
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &errs)
	}
	return string(out)
}

// documented lists the commands in the docs and in --help. A synopsis, with placeholders in capitals, is none.
func documented(t *testing.T) (commands []string) {
	root := rootCommand()
	var text string
	for _, cmd := range append(root.Commands(), root) {
		text += cmd.Example + "\n"
		if cmd.Example == "" {
			t.Errorf("the help for %s has no example", cmd.Name())
		}
	}
	for _, path := range pages(t) {
		text += page(t, path)
	}
	indent := func(s string) string { return strings.ReplaceAll(s, "\n", "\n  ") }
	text = regexp.MustCompile("(?s)```sh\n.*?```").ReplaceAllStringFunc(text, indent)
	text = regexp.MustCompile("\\| `(homsense [^`]*examples/[^`]*)`").ReplaceAllString(text, "\n  $1\n") // in a table
	for _, found := range regexp.MustCompile(`(?m)^  +((?:homsense|go) [^#>\n]*)`).FindAllStringSubmatch(text, -1) {
		if !regexp.MustCompile(` [A-Z]+\b[^a-z]`).MatchString(found[1] + " ") {
			commands = append(commands, strings.Replace(strings.TrimSpace(found[1]), "go run ./cmd/homsense", "homsense", 1))
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(commands)))
}

func TestEveryCommandInTheDocsAndTheHelpRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	commands := documented(t)
	if len(commands) < 25 {
		t.Errorf("found only %q", commands)
	}
	for _, command := range commands {
		t.Run(command, func(t *testing.T) {
			args := strings.Fields(strings.ReplaceAll(command, "'", ""))
			switch {
			case args[0] == "go":
				runGo(t, args[1:])
			case strings.Contains(command, ":4222"):
				runWithAWorker(t, command)
			case args[1] == "reproduce":
				i := slices.Index(args, "--data")
				if i >= 0 {
					args[i+1] = publicdata.Path(t, ".")
				}
				args = append(args, "--trials=1", "--time-limit=2ms")
				fallthrough
			default:
				if besideExamples(t, args[0], args[1:]...) == "" {
					t.Error("it printed nothing")
				}
			}
		})
	}
}

// runGo cuts the measurements short, and only looks for the benchmarks and fuzz targets, which take minutes each.
func runGo(t *testing.T, args []string) {
	i := max(slices.Index(args, "-bench"), slices.Index(args, "-fuzz"))
	switch {
	case i >= 0:
		files, _ := filepath.Glob(filepath.Join(checkout, args[1], "*_test.go"))
		for name := range strings.SplitSeq(args[i+1], "|") {
			if !slices.ContainsFunc(files, func(file string) bool {
				text, _ := os.ReadFile(file)
				return regexp.MustCompile(`func (Benchmark)?` + name + `\(`).Match(text)
			}) {
				t.Errorf("%s has no %s", args[1], name)
			}
		}
		return
	case args[0] == "test":
		t.Skip("that is what is running")
	case slices.Contains(args, "-calibrate"):
		publicdata.Path(t, ".")
		args = append(args, "-only", "^none$")
	case slices.Contains(args, "-align"):
		args = append(args, "-only", "^markers")
	case args[0] == "run":
		args = append(args, "-only", "^n=3, k=120$", "-out", t.TempDir())
	}
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env = checkout, append(os.Environ(), "GOBIN="+t.TempDir())
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}

// runWithAWorker supplies whichever of the server, the worker and the work a command is not.
func runWithAWorker(t *testing.T, command string) {
	address := freeAddress(t)
	args := strings.Fields(strings.ReplaceAll(command, "4222", address[strings.LastIndex(address, ":")+1:]))[1:]
	worker := []string{"worker", "--server", address}
	if !slices.Contains(args, "--listen") {
		listen(t, address, t.TempDir())
	}
	if args[0] == "worker" {
		worker, args = args, []string{"batch", "examples/jobs.jsonl", "--out", "results.jsonl", "--server", address}
	}
	start(t, worker...)
	out := besideExamples(t, "homsense", args...)
	if !strings.Contains(out, "Proved optimal") && !strings.Contains(out, " 0 of them errors") {
		t.Errorf("got %s", out)
	}
}

func TestTheSlurmScriptRunsOnLoopback(t *testing.T) {
	address := freeAddress(t)
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip(err)
	}
	onLoopback := strings.NewReplacer("0.0.0.0:4222", address, "$(hostname):4222", address, "110m", "2m")
	script := onLoopback.Replace(block(t, "docs/cluster.md", "bash"))
	var a job.SolveAnswer
	out := besideExamples(t, "bash", "-c", `srun() { shift; exec "$@"; }`+"\n"+script+"cat answer.json")
	if json.Unmarshal([]byte(out), &a) != nil || a.Status != homsense.Optimal {
		t.Errorf("got %s", out)
	}
}

// The examples in Python and R are run by scripts/test-packages.
func TestTheMATLABScriptRecoversTheExamplesCoefficients(t *testing.T) {
	if exec.Command("octave-cli", "--eval", "jsondecode('1');").Run() != nil {
		t.Skip("it needs Octave 7")
	}
	script := filepath.Join(t.TempDir(), "script")
	if err := os.WriteFile(script, []byte(block(t, "docs/scripting.md", "matlab")), 0o600); err != nil {
		t.Fatal(err)
	}
	out := besideExamples(t, "octave-cli", script)
	x := make([]float64, 3)
	worst := 1.0
	_, err := fmt.Sscanf(out, "optimal %g %g %g %g", &x[0], &x[1], &x[2], &worst)
	if err != nil || worst > 0.05 || !floats.EqualApprox(x, []float64{1.5, -2, 0.5}, 0.01) {
		t.Errorf("got %s", out)
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	for _, path := range pages(t) {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(#[^)]*)?\)`).FindAllStringSubmatch(page(t, path), -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			if _, err := os.Stat(filepath.Join(checkout, target)); err != nil {
				t.Errorf("%s: %v", path, err)
				continue
			}
			heading := regexp.MustCompile("(?i)# " + strings.ReplaceAll(strings.TrimPrefix(link[2], "#"), "-", "[- ]") + "\n")
			if link[2] != "" && !heading.MatchString(strings.ReplaceAll(page(t, target), "`", "")) {
				t.Errorf("%s: %s has no heading %s", path, target, link[2])
			}
		}
	}
}
