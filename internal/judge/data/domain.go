package data

import (
	"math/big"
	"slices"
)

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

// newDomain cuts a variable's values into cells at the constants of the atoms. Cells for which
// the same atoms hold are one class, even if they are not neighbours.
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
		for slices.ContainsFunc(points, func(c constant) bool { return c.word == other }) { // any word but these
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
	d.classify(atoms)
	return d
}

func (d *domain) classify(atoms []*term) {
	classOf := map[string]int{} // by which atoms hold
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
			class = len(d.classes)
			d.classes = append(d.classes, c.example)
			classOf[string(signature)] = class
		}
		c.class = class
	}
}

// cutNumbers makes a cell of each point, and of each interval around them that has a value in range.
func (d *domain) cutNumbers(points []constant) {
	var last *constant
	for i := range points {
		d.addInterval(last, &points[i])
		d.cells = append(d.cells, cell{example: points[i], single: true})
		last = &points[i]
	}
	d.addInterval(last, nil)
}

// addInterval adds a cell for the values strictly between two ends, of which either may be nil.
func (d *domain) addInterval(above, below *constant) {
	one := big.NewRat(1, 1)
	x := new(big.Rat)
	switch {
	case above != nil:
		x.Add(above.number, one)
		if below != nil && x.Cmp(below.number) >= 0 { // the ends are at most 1 apart
			if d.Type == "int" {
				return
			}
			x.Add(above.number, below.number)
			x.Quo(x, big.NewRat(2, 1))
		}
	case below != nil:
		x.Sub(below.number, one)
	}
	example := numberOf(x)
	if d.admits(example) {
		d.cells = append(d.cells, cell{example: example, above: above, below: below})
	}
}

// start returns the classes that the variable may start in.
func (d *domain) start() []int {
	if d.initial != nil {
		i := slices.IndexFunc(d.cells, func(c cell) bool { return c.example.compare(*d.initial) == 0 })
		return []int{d.cells[i].class}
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

// example returns a value of a class, as in "days = 14".
func (d *domain) example(class int) string {
	if d.initial != nil && d.start()[0] == class {
		return d.Name + " = " + d.quote(*d.initial)
	}
	return d.Name + " = " + d.quote(d.classes[class])
}
