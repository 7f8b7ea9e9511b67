package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/register"
)

// The kinds of value that flags take, beyond those that pflag has.

// twoNumbers is a flag that takes two numbers with a comma between them.
type twoNumbers struct {
	numbers *[2]float64
	form    string // for the help, such as LO,HI
}

func (t *twoNumbers) String() string {
	if t.numbers == nil || *t.numbers == [2]float64{} {
		return ""
	}
	return fmt.Sprint(t.numbers[0], ",", t.numbers[1])
}

func (t *twoNumbers) Type() string { return t.form }

func (t *twoNumbers) Set(text string) error {
	first, second, _ := strings.Cut(text, ",")
	for i, part := range []string{first, second} {
		x, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || !precise.Finite(x) {
			return errors.New("want two numbers with a comma between them, such as 0.5,2000")
		}
		t.numbers[i] = x
	}
	return nil
}

// overlap is a flag that takes a number of pairs, or a percentage of the smaller set.
type overlap job.Overlap

func (o *overlap) String() string {
	if o.Percent > 0 {
		return fmt.Sprint(o.Percent, "%")
	}
	return strconv.Itoa(o.Pairs)
}

func (o *overlap) Type() string { return "N|P%" }

func (o *overlap) Set(text string) (err error) {
	*o = overlap{}
	if number, found := strings.CutSuffix(text, "%"); found {
		o.Percent, err = strconv.ParseFloat(strings.TrimSpace(number), 64)
	} else {
		o.Pairs, err = strconv.Atoi(text)
	}
	if err != nil || !job.Overlap(*o).IsValid() {
		return errors.New("want a number of pairs from 2, or a percentage such as 70%")
	}
	return nil
}

// autoOverlap is an overlap that may also be left to the solver.
type autoOverlap job.Overlap

func (o *autoOverlap) String() string {
	if o.Auto {
		return "auto"
	}
	return (*overlap)(o).String()
}

func (o *autoOverlap) Type() string { return "N|P%|auto" }

func (o *autoOverlap) Set(text string) error {
	*o = autoOverlap{Auto: text == "auto"}
	if !o.Auto && (*overlap)(o).Set(text) != nil {
		return errors.New("want a number of pairs from 2, a percentage such as 90%, or auto")
	}
	return nil
}

// registerOverlap is an autoOverlap under the name that the type of register's flag has in surface.txt.
type registerOverlap struct{ *autoOverlap }

func (o registerOverlap) Type() string { return (*overlap)(o.autoOverlap).Type() }

// scaleRange is a flag that takes LO,HI.
type scaleRange register.Range

func (r *scaleRange) String() string {
	if r.Low == 0 {
		return ""
	}
	return fmt.Sprint(r.Low, ",", r.High)
}

func (r *scaleRange) Type() string { return "LO,HI" }

func (r *scaleRange) Set(text string) error {
	low, high, _ := strings.Cut(text, ",")
	r.Low, _ = strconv.ParseFloat(strings.TrimSpace(low), 64)
	r.High, _ = strconv.ParseFloat(strings.TrimSpace(high), 64)
	if !(r.Low > 0 && r.Low <= r.High && r.High <= math.MaxFloat64) {
		return errors.New("want two positive numbers, the lower first, such as 0.5,2")
	}
	return nil
}

// viewpoints is a flag that takes two places in space.
type viewpoints struct{ places **[2][3]float64 }

func (v viewpoints) String() string {
	if v.places == nil || *v.places == nil {
		return ""
	}
	model, scene := (*v.places)[0], (*v.places)[1]
	return fmt.Sprintf("%v,%v,%v:%v,%v,%v", model[0], model[1], model[2], scene[0], scene[1], scene[2])
}

func (v viewpoints) Type() string { return "X,Y,Z:X,Y,Z" }

func (v viewpoints) Set(text string) error {
	malformed := errors.New("want the model's sensor and then the scene's, such as 0,0,1.5:12,-3,1.5")
	var places [2][3]float64
	model, scene, _ := strings.Cut(text, ":")
	for side, place := range []string{model, scene} {
		parts := strings.Split(place, ",")
		if len(parts) != len(places[side]) {
			return malformed
		}
		for axis, part := range parts {
			x, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
			if err != nil || !precise.Finite(x) {
				return malformed
			}
			places[side][axis] = x
		}
	}
	*v.places = &places
	return nil
}

// timeLimit is a duration flag that takes a bare number as seconds.
type timeLimit time.Duration

func (t *timeLimit) String() string { return fmt.Sprintf("%gs", time.Duration(*t).Seconds()) }
func (t *timeLimit) Type() string   { return "duration" }

func (t *timeLimit) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return errors.New("want a time such as 500ms, 30s or 2h, or 0 for no limit")
	}
	*t = timeLimit(d)
	return nil
}

// decimalMark is a flag that takes point or comma.
type decimalMark byte

func (m *decimalMark) String() string { return strings.Trim(string(*m), "\x00") }
func (m *decimalMark) Type() string   { return "mark" }

func (m *decimalMark) Set(mark string) error {
	switch mark {
	case "point", ".":
		*m = '.'
	case "comma", ",":
		*m = ','
	default:
		return errors.New("want point or comma")
	}
	return nil
}

// share is a flag that takes a number from 0 to less than 1, or a percentage.
type share float64

func (s *share) String() string { return strconv.FormatFloat(float64(*s), 'g', -1, 64) }

func (s *share) Type() string { return "R|P%" }

func (s *share) Set(text string) error {
	number, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if isPercent {
		x /= 100
	}
	if err != nil || !(x >= 0 && x < 1) {
		return errors.New("want a share from 0 to less than 1, such as 0.05, or a percentage such as 5%")
	}
	*s = share(x)
	return nil
}
