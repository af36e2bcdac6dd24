// Package param reads the parameters in "drop=0.01:rate=10", for
// preconditioners and for generated problems.
package param

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Param is a named number with a default and a range.
type Param struct {
	Name              string
	Default, Min, Max float64
	Whole             bool // only integers are valid
	Open              bool // Min and Max themselves are not valid
	// Words, if any, are the valid settings, and the value is the index of one.
	Words []string
}

// Values holds a value for every parameter.
type Values map[string]float64

// Int returns the value of a whole parameter.
func (v Values) Int(name string) int { return int(v[name]) }

// Defaults returns the default values.
func Defaults(params []Param) Values {
	values := Values{}
	for _, p := range params {
		values[p.Name] = p.Default
	}
	return values
}

// Parse reads settings over the defaults. An error lists the valid parameters.
func Parse(params []Param, settings string) (Values, error) {
	values, seen := Defaults(params), map[string]bool{}
	if settings == "" {
		return values, nil
	}
	for setting := range strings.SplitSeq(settings, ":") {
		name, text, _ := strings.Cut(setting, "=")
		name = strings.ToLower(strings.TrimSpace(name))
		i := slices.IndexFunc(params, func(p Param) bool { return p.Name == name })
		v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		switch {
		case i < 0:
			return nil, fmt.Errorf("unknown parameter %q; %s", name, describe(params))
		case seen[name]:
			return nil, fmt.Errorf("%s is given twice", name)
		case params[i].Words != nil:
			if v = float64(slices.Index(params[i].Words, strings.ToLower(strings.TrimSpace(text)))); v < 0 {
				return nil, fmt.Errorf("%s is one of %s, not %q", name, strings.Join(params[i].Words, ", "), text)
			}
		case err != nil:
			return nil, fmt.Errorf("%s needs a number, not %q; %s", name, text, describe(params))
		case !params[i].allows(v):
			return nil, fmt.Errorf("%s=%s is out of range; %s", name, text, describe(params))
		}
		values[name], seen[name] = v, true
	}
	return values, nil
}

// Changed returns "name=value" for each value that is not its default, in order.
func Changed(params []Param, values Values) []string {
	var changed []string
	for _, p := range params {
		if v := values[p.Name]; v != p.Default {
			changed = append(changed, p.Name+"="+p.format(v))
		}
	}
	return changed
}

func (p Param) allows(v float64) bool {
	if p.Open {
		return p.Min < v && v < p.Max
	}
	return p.Min <= v && v <= p.Max && (!p.Whole || v == math.Trunc(v))
}

func (p Param) format(v float64) string {
	if p.Words != nil {
		return p.Words[int(v)]
	}
	if p.Whole {
		return strconv.Itoa(int(v))
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func describe(params []Param) string {
	if len(params) == 0 {
		return "it takes no parameters"
	}
	parts := make([]string, len(params))
	for i, p := range params {
		if p.Words != nil {
			parts[i] = fmt.Sprintf("%s (%s, default %s)", p.Name, strings.Join(p.Words, "|"), p.format(p.Default))
			continue
		}
		form := "%s (%s to %s, default %s)"
		if p.Whole {
			form = "%s (an integer, %s to %s, default %s)"
		} else if p.Open {
			form = "%s (above %s and below %s, default %s)"
		}
		parts[i] = fmt.Sprintf(form, p.Name, p.format(p.Min), p.format(p.Max), p.format(p.Default))
	}
	return "the parameters are " + strings.Join(parts, ", ")
}
