package data

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

type variable struct {
	model.Variable
	min, max, initial *constant
	own               bool // declared in the project file
}

func newVariable(declared model.Variable) (*variable, error) {
	v := &variable{Variable: declared}
	switch v.Type {
	case "bool":
		v.Values = []string{"false", "true"}
	case "enum":
		if len(v.Values) == 0 {
			return nil, v.At.Errorf("the enum %s has no values", v.Name)
		}
	case "int", "real", "string":
	default:
		return nil, v.At.Errorf("the variable %s has the type %q; known are int, real, bool, enum and string", v.Name, v.Type)
	}
	if !v.numeric() && v.Min+v.Max != "" {
		return nil, v.At.Errorf("%s is not a number, so it has no min or max", v.Name)
	}
	var err error
	read := func(written string, given bool) *constant {
		if !given || err != nil {
			return nil
		}
		var c constant
		c, err = v.constant(written)
		return &c
	}
	if v.min, v.max = read(v.Min, v.Min != ""), read(v.Max, v.Max != ""); v.Initial != nil {
		v.initial = read(*v.Initial, true)
	}
	switch {
	case err != nil:
		return nil, v.At.Errorf("%v", err)
	case v.min != nil && v.max != nil && v.min.compare(*v.max) > 0:
		return nil, v.At.Errorf("the range of %s is empty: its min %s is above its max %s", v.Name, v.Min, v.Max)
	case v.initial != nil && !v.admits(*v.initial):
		return nil, v.At.Errorf("the initial value %s of %s is outside its range", *v.Initial, v.Name)
	}
	return v, nil
}

func (v *variable) numeric() bool { return v.Type == "int" || v.Type == "real" }

func (v *variable) admits(c constant) bool {
	return (v.min == nil || c.compare(*v.min) >= 0) && (v.max == nil || c.compare(*v.max) <= 0)
}

// constant reads a value of the variable's type.
func (v *variable) constant(written string) (constant, error) {
	c := constant{word: written}
	switch {
	case v.numeric():
		if decimal.MatchString(written) {
			c.number, _ = new(big.Rat).SetString(written)
		}
		if c.number == nil {
			return c, fmt.Errorf("%s is a number, and %q is not", v.Name, written)
		}
		if c = numberOf(c.number); v.Type == "int" && !c.number.IsInt() {
			return c, fmt.Errorf("%s is a whole number, and %s is not", v.Name, written)
		}
	case v.Type != "string" && !slices.Contains(v.Values, written):
		i := slices.IndexFunc(v.Values, func(value string) bool { return text.Key(value) == text.Key(written) })
		if i < 0 {
			return c, fmt.Errorf("%q is not a value of %s%s", written, v.Name, text.Hint(written, v.Values))
		}
		c.word = v.Values[i]
	}
	return c, nil
}

func show(x *big.Rat) string {
	digits, _ := x.FloatPrec()
	return x.FloatString(digits)
}

// A cell is one value, or all values strictly between two. No guard tells the
// values of a cell apart, so the size of a range never matters.
type cell struct {
	example      constant
	single       bool
	above, below *constant // the ends of an interval, nil where it has none
	class        int
}

// A domain divides a variable's values into classes that the guards tell apart.
type domain struct {
	*variable
	cells   []cell
	classes []constant // an example of each
}

func newDomain(v *variable, atoms []*term) *domain {
	var points []constant
	for _, atom := range atoms {
		points = append(points, atom.value)
	}
	for _, c := range [...]*constant{v.min, v.max, v.initial} {
		if c != nil {
			points = append(points, *c)
		}
	}
	slices.SortFunc(points, constant.compare)
	points = slices.CompactFunc(points, func(a, b constant) bool { return a.compare(b) == 0 })
	d := &domain{variable: v}
	switch {
	case v.numeric():
		d.cutNumbers(slices.DeleteFunc(points, func(c constant) bool { return !v.admits(c) }))
	case v.Type == "string":
		other := "other"
		for slices.ContainsFunc(points, func(c constant) bool { return c.word == other }) {
			other += "'"
		}
		for _, c := range points {
			d.cells = append(d.cells, cell{example: c, single: true})
		}
		d.cells = append(d.cells, cell{example: constant{word: other}})
	default:
		for _, word := range v.Values {
			d.cells = append(d.cells, cell{example: constant{word: word}, single: true})
		}
	}
	classOf := map[string]int{}
	for i := range d.cells {
		c := &d.cells[i]
		signature := make([]byte, len(atoms))
		for k, atom := range atoms {
			if atom.accepts(c.example) {
				signature[k] = 1
			}
		}
		class, ok := classOf[string(signature)]
		if !ok {
			class, d.classes = len(d.classes), append(d.classes, c.example)
			classOf[string(signature)] = class
		}
		c.class = class
	}
	return d
}

func (d *domain) cutNumbers(points []constant) {
	one := big.NewRat(1, 1)
	between := func(above, below *constant) {
		x := new(big.Rat)
		switch {
		case above != nil:
			if x.Add(above.number, one); below != nil && x.Cmp(below.number) >= 0 {
				if d.Type == "int" {
					return
				}
				x.Quo(x.Add(above.number, below.number), big.NewRat(2, 1))
			}
		case below != nil:
			x.Sub(below.number, one)
		}
		if c := numberOf(x); d.admits(c) {
			d.cells = append(d.cells, cell{example: c, above: above, below: below})
		}
	}
	var last *constant
	for i := range points {
		between(last, &points[i])
		d.cells, last = append(d.cells, cell{example: points[i], single: true}), &points[i]
	}
	between(last, nil)
}

// start returns the classes that the variable may start in.
func (d *domain) start() []int {
	if d.initial != nil {
		return []int{d.cells[slices.IndexFunc(d.cells, func(c cell) bool { return c.example.compare(*d.initial) == 0 })].class}
	}
	return d.every()
}

func (d *domain) every() []int {
	classes := make([]int, len(d.classes))
	for i := range classes {
		classes[i] = i
	}
	return classes
}

func (v *variable) quote(c constant) string {
	if v.Type == "string" {
		return strconv.Quote(c.word)
	}
	return c.word
}

// example returns a value of a class, as in "days = 14".
func (d *domain) example(class int) string {
	if d.initial != nil && d.start()[0] == class {
		return d.Name + " = " + d.quote(*d.initial)
	}
	return d.Name + " = " + d.quote(d.classes[class])
}

// runs returns the stretches of neighbouring cells that lie in the classes.
func (d *domain) runs(classes []int) (runs [][2]int) {
	for i, c := range d.cells {
		if !slices.Contains(classes, c.class) {
			continue
		}
		if n := len(runs); n > 0 && runs[n-1][1] == i-1 && d.numeric() {
			runs[n-1][1] = i
		} else {
			runs = append(runs, [2]int{i, i})
		}
	}
	return runs
}

// express returns a guard for some classes, as alternatives; none for all classes.
func (d *domain) express(classes []int) []string {
	if len(classes) == len(d.classes) {
		return nil
	}
	if rest := d.runs(slices.DeleteFunc(d.every(), func(c int) bool { return slices.Contains(classes, c) })); len(rest) == 1 &&
		rest[0][0] == rest[0][1] && d.cells[rest[0][0]].single && len(d.runs(classes)) > 1 {
		return []string{d.Name + " != " + d.quote(d.cells[rest[0][0]].example)}
	}
	var alternatives []string
	for _, run := range d.runs(classes) {
		first, last := d.cells[run[0]], d.cells[run[1]]
		low, lowSign, high, highSign := &first.example, "<=", &last.example, "<="
		if !first.single {
			low, lowSign = first.above, "<"
		}
		if !last.single {
			high, highSign = last.below, "<"
		}
		switch {
		case !d.numeric() || run[0] == run[1] && first.single && run[0] > 0 && run[1] < len(d.cells)-1:
			alternatives = append(alternatives, d.Name+" = "+d.quote(first.example))
		case run[0] == 0:
			alternatives = append(alternatives, d.Name+" "+highSign+" "+high.word)
		case run[1] == len(d.cells)-1:
			alternatives = append(alternatives, d.Name+" "+strings.Replace(lowSign, "<", ">", 1)+" "+low.word)
		default:
			alternatives = append(alternatives, low.word+" "+lowSign+" "+d.Name+" "+highSign+" "+high.word)
		}
	}
	return alternatives
}

// describe is express for a sentence, as in "days 10 to 14".
func (d *domain) describe(classes []int) string {
	runs := d.runs(classes)
	if d.Type == "int" && len(runs) == 1 {
		first, last := d.cells[runs[0][0]], d.cells[runs[0][1]]
		if high := last.example.word; (first.single || first.above != nil) && (last.single || last.below != nil) {
			if !last.single {
				high = show(new(big.Rat).Sub(last.below.number, big.NewRat(1, 1)))
			}
			if high == first.example.word {
				return d.Name + " = " + high
			}
			return d.Name + " " + first.example.word + " to " + high
		}
	}
	return strings.Join(d.express(classes), " or ")
}
