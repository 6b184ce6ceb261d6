package data

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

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
		return nil, v.At.Errorf("the variable %s has the type %q; known are int, real, bool, enum and string",
			v.Name, v.Type)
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
	v.min = read(v.Min, v.Min != "")
	v.max = read(v.Max, v.Max != "")
	if v.Initial != nil {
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
		c = numberOf(c.number)
		if v.Type == "int" && !c.number.IsInt() {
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

func (v *variable) quote(c constant) string {
	if v.Type == "string" {
		return strconv.Quote(c.word)
	}
	return c.word
}

func show(x *big.Rat) string {
	digits, _ := x.FloatPrec()
	return x.FloatString(digits)
}
