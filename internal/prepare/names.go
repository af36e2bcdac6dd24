package prepare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// The scalings and orderings.
const (
	None  = "none"
	Rows  = "rows"
	Ruiz  = "ruiz"
	Match = "match"

	Natural = "natural"
	RCM     = "rcm"
	AMD     = "amd"
)

// Scalings lists the values of the parameter scale. The first changes nothing.
func Scalings() []string { return []string{None, Rows, Ruiz, Match} }

// Orderings lists the values of the parameter order. The first changes nothing.
func Orderings() []string { return []string{Natural, RCM, AMD} }

// A Plan is a scaling and an ordering.
type Plan struct{ Scale, Order string }

// Plain leaves a matrix as it is.
var Plain = Plan{None, Natural}

// With returns c with another scaling and ordering. An empty one stays as it is.
func (c Plan) With(scale, order string) (Plan, error) {
	for _, p := range []struct {
		name, text string
		words      []string
		value      *string
	}{{"scale", scale, Scalings(), &c.Scale}, {"order", order, Orderings(), &c.Order}} {
		if word := strings.ToLower(strings.TrimSpace(p.text)); slices.Contains(p.words, word) {
			*p.value = word
		} else if p.text != "" {
			return c, fmt.Errorf("%s is one of %s, not %q", p.name, strings.Join(p.words, ", "), p.text)
		}
	}
	return c, nil
}

// Parts are a method's name and title without its scaling and ordering, and the
// scaling and ordering that it uses, whether stated or by default.
type Parts struct {
	Name, Title string
	Plan
	// Default is the plan of the method when its name states none.
	Default Plan
}

// Split takes apart the Name and Title of a method, such as "ilut:drop=0.01:scale=match"
// and "ILUT drop=0.01 scale=match". An empty title stays empty. A standard plan of zero means [Plain].
func Split(name, title string, standard Plan) Parts {
	standard = cmp.Or(standard, Plain)
	p := Parts{name, title, standard, standard}
	cut := func(key string, words []string, value *string) {
		for _, word := range words {
			if rest, found := strings.CutSuffix(p.Name, ":"+key+"="+word); found {
				p.Name, p.Title, *value = rest, strings.TrimSuffix(p.Title, " "+key+"="+word), word
				return
			}
		}
	}
	cut("order", Orderings(), &p.Order)
	cut("scale", Scalings(), &p.Scale)
	return p
}

// Join is the inverse of [Split]. It states only what is not the method's default.
func (p Parts) Join() (name, title string) {
	name, title = p.Name, p.Title
	state := func(key, value, standard string) {
		if value == standard {
			return
		}
		name += ":" + key + "=" + value
		if title != "" {
			title += " " + key + "=" + value
		}
	}
	state("scale", p.Scale, p.Default.Scale)
	state("order", p.Order, p.Default.Order)
	return name, title
}

// Cross returns a preconditioner as the user typed it, such as "ilut:drop=0.01", under
// each scaling and then each ordering of two lists, which may be empty. One that states
// its own scale or order keeps it, and is crossed with the other list alone.
func Cross(spec string, scales, orders []string) ([]string, error) {
	specs := []string{strings.TrimSuffix(spec, ":")}
	for _, list := range []struct {
		key    string
		values []string
		words  []string
	}{{"scale", scales, Scalings()}, {"order", orders, Orderings()}} {
		var settings []string
		for _, text := range list.values {
			word := strings.ToLower(strings.TrimSpace(text))
			if !slices.Contains(list.words, word) {
				return nil, fmt.Errorf("%s is one of %s, not %q", list.key, strings.Join(list.words, ", "), text)
			}
			if setting := ":" + list.key + "=" + word; !slices.Contains(settings, setting) {
				settings = append(settings, setting)
			}
		}
		if len(settings) == 0 || states(spec, list.key) {
			continue
		}
		var crossed []string
		for _, s := range specs {
			for _, setting := range settings {
				crossed = append(crossed, s+setting)
			}
		}
		specs = crossed
	}
	return specs, nil
}

func states(spec, key string) bool {
	return slices.ContainsFunc(strings.Split(spec, ":")[1:], func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return strings.EqualFold(strings.TrimSpace(name), key)
	})
}
