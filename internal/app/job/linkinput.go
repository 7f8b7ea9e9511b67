package job

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/files/lazy"
	"github.com/homsense/homsense/internal/files/table"
	"github.com/homsense/homsense/link"
)

// A linkInput is a table as a problem.
type linkInput struct {
	link.Problem
	design  *source
	sources []*source // for each input that the solver may complain of
	names   []string
	used    []UsedColumns

	// advice is the warnings that the columns were probably not meant as they were taken.
	advice []homsense.Warning
}

// linkColumns are a table's columns, by what they are for.
type linkColumns struct {
	response, predictors                                []int
	group, trusted, probability, candidates, covariates []int
}

func (r Link) selectColumns(t *table.Table) (c linkColumns, err error) {
	var errs [7]error
	c.response, errs[0] = optionalColumn(t, r.Response)
	c.group, errs[1] = optionalColumn(t, r.Group)
	c.trusted, errs[2] = optionalColumn(t, r.Trusted)
	c.probability, errs[3] = optionalColumn(t, r.Probability)
	c.candidates, errs[4] = optionalColumn(t, r.Candidates)
	c.covariates, errs[5] = t.Select(r.RateColumns...)
	c.predictors, errs[6] = t.Select(r.Columns...)
	if err := cmp.Or(errs[:]...); err != nil {
		return c, err
	}
	if c.predictors == nil {
		c.predictors = without(t.Numeric(), c.others()...)
	}
	switch {
	case len(c.predictors) == 0 || slices.Contains(c.predictors, c.response[0]):
		return c, fmt.Errorf("%s: name the predictors with --columns, and not the response among them", t.Source)
	case slices.Contains(c.covariates, c.response[0]):
		return c, fmt.Errorf("%s: --rate-columns cannot name the response, which a wrong link replaces", t.Source)
	}
	return c, nil
}

// others are those that a flag names for something other than predicting.
func (c linkColumns) others() []int {
	return slices.Concat(c.response, c.group, c.trusted, c.probability, c.candidates, c.covariates)
}

// byKind parts columns into those of text and those of numbers.
func byKind(t *table.Table, columns []int) (texts, numbers []int) {
	texts = slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return !t.IsText(c) })
	return texts, without(slices.Clone(columns), texts...)
}

func (r Link) read(env Environment) (in linkInput, err error) {
	files, err := newReader(r.Files(), r.Layout, env)
	if err != nil {
		return in, err
	}
	t, err := files.table(r.Table)
	if err != nil {
		return in, err
	}
	c, err := r.selectColumns(t)
	if err != nil {
		return in, err
	}
	if err := r.pose(&in, t, c); err != nil {
		return in, err
	}
	if r.Columns == nil {
		in.design.numbers.Warnings = append(in.design.numbers.Warnings, c.passedOver(t)...)
		in.advice = c.scoresAsPredictors(t, in.design.numbers)
	}
	for _, role := range []struct {
		name    string
		columns []int
	}{{"response", c.response}, {"predictors", c.predictors}, {"group", c.group}, {"trusted", c.trusted},
		{"probability", c.probability}, {"candidates", c.candidates}, {"rate", c.covariates}} {
		if role.columns != nil {
			in.used = append(in.used, UsedColumns{Role: role.name, Names: t.Names(role.columns...)})
		}
	}
	unfitted := &link.Result{Fitted: in.Response, Probabilities: in.Response}
	return in, in.linksTable(unfitted).Check(r.Matches)
}

// pose reads the rows that have all the columns.
func (r Link) pose(in *linkInput, t *table.Table, c linkColumns) error {
	predictorTexts, predictorNumbers := byKind(t, c.predictors)
	rateTexts, rateNumbers := byKind(t, c.covariates)
	labels := slices.Concat(predictorTexts, rateTexts, c.group, c.candidates)
	numbers := slices.Concat(predictorNumbers, rateNumbers, c.probability)
	inWords := r.Family == link.Binomial && t.IsText(c.response[0]) // such as yes and no
	if inWords {
		labels = append(labels, c.response...)
	} else {
		numbers = append(numbers, c.response...)
	}
	read, err := t.Labelled(labels, numbers...)
	if err != nil && !inWords && t.IsText(c.response[0]) {
		return fmt.Errorf("%w; for yes and no, give --family binomial", err)
	}
	if err != nil {
		return err
	}
	read.Warnings = slices.Concat(read.Warnings, t.Doubts(), t.SimilarLabels(labels[:len(labels)-count(inWords)], read))
	predictors, err := t.Predictors(c.predictors, read)
	if err != nil {
		return err
	}
	in.Problem = link.Problem{Design: predictors, Family: r.Family, Rate: r.Rate}
	in.names = slices.Insert(predictors.Names, 0, "intercept")
	in.design = &source{role: "design", table: t, columns: predictors.Columns, numbers: read}
	in.sources = []*source{
		in.design,
		{role: "response", table: t, numbers: read, about: c.response},
		{role: "probabilities", table: t, numbers: read, about: c.probability},
		{role: "trusted", table: t, numbers: read, about: c.trusted},
	}

	if c.covariates != nil {
		covariates, err := t.Predictors(c.covariates, read.After(len(predictorTexts), len(predictorNumbers)))
		if err != nil {
			return err
		}
		in.RateColumns = covariates
		in.sources = append(in.sources, &source{role: "ratecolumns", table: t, columns: covariates.Columns, numbers: read})
	}
	if c.group != nil {
		in.Groups = read.Labels[len(predictorTexts)+len(rateTexts)]
	}
	if c.candidates != nil {
		in.Candidates = read.Labels[len(predictorTexts)+len(rateTexts)+len(c.group)]
	}
	if c.probability != nil {
		in.Probabilities = mat.Col(nil, len(predictorNumbers)+len(rateNumbers), read.Dense)
	}
	if c.trusted != nil {
		if in.Trusted, err = t.Flags(c.trusted[0], read.Rows); err != nil {
			return err
		}
	}
	if !inWords {
		in.Response = mat.Col(nil, len(numbers)-1, read.Dense)
		return nil
	}
	flags, err := t.Flags(c.response[0], read.Rows)
	for _, flag := range flags {
		in.Response = append(in.Response, float64(count(flag)))
	}
	return err
}

func count(flag bool) int {
	if flag {
		return 1
	}
	return 0
}

// passedOver warns of the columns that were left out, or taken although they look like ids, without being asked.
func (c linkColumns) passedOver(t *table.Table) []homsense.Warning {
	warnings := slices.Concat(t.Ignored(c.others()...), t.UsedIDs(c.predictors...))
	texts := without(t.Labels(), c.others()...)
	if len(texts) > 0 {
		warnings = append(warnings, homsense.Warning{Code: "ignored_columns", Message: fmt.Sprintf(
			"%s: not used, being text: %s; one that --columns names becomes an indicator for each label", t.Source, t.List(texts...))})
	}
	return warnings
}

// The names under which linkers write how sure they are. A word that has other uses counts only for numbers from 0 to 1.
var (
	linkScoreName   = lazy.Regexp(`(?i)(match|link)[-_ .]?(prob|weight|score|conf)`)
	probabilityName = lazy.Regexp(`(?i)(^|[-_ .])(prob|probability|posterior|confidence|similarity|score)($|[-_ .])`)
)

// scoresAsPredictors warns of a predictor that looks like the linker's own opinion of each link.
func (c linkColumns) scoresAsPredictors(t *table.Table, read table.Numbers) (warnings []homsense.Warning) {
	for j, column := range c.predictors { // which are all of numbers, and were read first
		name := t.Name(column)
		values := read.ColView(j)
		if linkScoreName().MatchString(name) || probabilityName().MatchString(name) && mat.Min(values) >= 0 && mat.Max(values) <= 1 {
			warnings = append(warnings, homsense.Warning{Code: "try_probability", Message: fmt.Sprintf(
				"%s: %s is used as a predictor, although it looks like the linker's score; give a probability as --probability "+
					"and another score as --rate-columns, or name the predictors with --columns", t.Source, t.List(column))})
		}
	}
	return warnings
}
