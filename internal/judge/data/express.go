package data

import (
	"math/big"
	"slices"
	"strings"
)

// This file turns sets of forms back into guards that people can read.

// A stretch is some neighbouring cells, by the first and the last.
type stretch struct{ first, last int }

// stretches returns the cells that lie in the classes. Only numbers have neighbours.
func (d *domain) stretches(classes []int) []stretch {
	var list []stretch
	for i, c := range d.cells {
		if !slices.Contains(classes, c.class) {
			continue
		}
		n := len(list)
		if n > 0 && list[n-1].last == i-1 && d.numeric() {
			list[n-1].last = i
		} else {
			list = append(list, stretch{i, i})
		}
	}
	return list
}

// express returns a guard for some classes, as alternatives; none for all classes.
func (d *domain) express(classes []int) []string {
	if len(classes) == len(d.classes) {
		return nil
	}
	inside := d.stretches(classes)
	outside := d.stretches(slices.DeleteFunc(d.every(), func(c int) bool { return slices.Contains(classes, c) }))
	if len(inside) > 1 && len(outside) == 1 && d.isOneValue(outside[0]) {
		return []string{d.Name + " != " + d.quote(d.cells[outside[0].first].example)}
	}
	var alternatives []string
	for _, s := range inside {
		alternatives = append(alternatives, d.expressStretch(s))
	}
	return alternatives
}

func (d *domain) isOneValue(s stretch) bool { return s.first == s.last && d.cells[s.first].single }

func (d *domain) expressStretch(s stretch) string {
	first, last := d.cells[s.first], d.cells[s.last]
	atBottom, atTop := s.first == 0, s.last == len(d.cells)-1
	low, lowSign := &first.example, "<="
	if !first.single {
		low, lowSign = first.above, "<"
	}
	high, highSign := &last.example, "<="
	if !last.single {
		high, highSign = last.below, "<"
	}
	switch {
	case !d.numeric() || d.isOneValue(s) && !atBottom && !atTop:
		return d.Name + " = " + d.quote(first.example)
	case atBottom:
		return d.Name + " " + highSign + " " + high.word
	case atTop:
		return d.Name + " " + strings.Replace(lowSign, "<", ">", 1) + " " + low.word
	}
	return low.word + " " + lowSign + " " + d.Name + " " + highSign + " " + high.word
}

// describe is express for a sentence, as in "days 10 to 14".
func (d *domain) describe(classes []int) string {
	inside := d.stretches(classes)
	if d.Type == "int" && len(inside) == 1 {
		first, last := d.cells[inside[0].first], d.cells[inside[0].last]
		hasLow := first.single || first.above != nil
		hasHigh := last.single || last.below != nil
		if hasLow && hasHigh {
			high := last.example.word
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

// express returns a guard that exactly the forms satisfy, as far as the variables
// go. It is "" if all do.
func express(domains []*domain, variables []int, forms [][]int) string {
	return strings.Join(alternatives(domains, variables, forms), " | ")
}

// alternatives splits the forms by the first variable. Its classes that leave the same
// alternatives for the other variables are told as one.
func alternatives(domains []*domain, variables []int, forms [][]int) []string {
	if len(variables) == 0 {
		return []string{""}
	}
	v, d := variables[0], domains[variables[0]]
	var rests [][]string
	var classes [][]int
	for _, class := range d.every() {
		with := slices.DeleteFunc(slices.Clone(forms), func(form []int) bool { return form[v] != class })
		if len(with) == 0 {
			continue
		}
		rest := alternatives(domains, variables[1:], with)
		i := slices.IndexFunc(rests, func(other []string) bool { return slices.Equal(other, rest) })
		if i < 0 {
			i = len(rests)
			rests = append(rests, rest)
			classes = append(classes, nil)
		}
		classes[i] = append(classes[i], class)
	}
	var list []string
	for i, rest := range rests {
		heads := d.express(classes[i])
		if heads == nil {
			heads = []string{""}
		}
		for _, head := range heads {
			for _, tail := range rest {
				if head != "" && tail != "" {
					tail = " & " + tail
				}
				list = append(list, head+tail)
			}
		}
	}
	return list
}
