package main

import (
	"fmt"
	"math/big"
	"strings"
	"testing"
)

func TestRanges(t *testing.T) {
	huge := strings.Repeat("9", 40)
	for span, want := range map[string]string{
		"":          "0 <nil>",
		":":         "0 <nil>",
		"3:":        "3 <nil>",
		":7":        "0 7",
		" 3 : 7 ":   "3 7",
		"7:7":       "7 7",
		"1:" + huge: "1 " + huge,
	} {
		from, to, err := parseRange(span)
		if got := fmt.Sprint(from, to); err != nil || got != want {
			t.Errorf("%q: got %s and %v, want %s", span, got, err, want)
		}
	}
	for _, span := range []string{"3", "7:3", "-1:3", "a:3", "3:b", "1:2:3", "1.5:3"} {
		if _, _, err := parseRange(span); err == nil {
			t.Errorf("%q is taken", span)
		}
	}
}

func TestHowLongAListingWillBe(t *testing.T) {
	n := big.NewInt
	for _, c := range []struct {
		listing   listing
		count, to *big.Int
		end       *big.Int
		digits    int
	}{
		{listing{all: true}, n(20964), nil, n(20964), 5},
		{listing{all: true}, n(20964), n(10), n(10), 5},
		{listing{all: true}, n(8), n(10), n(8), 1},
		{listing{all: true}, nil, n(10), n(10), 6},
		{listing{all: true}, new(big.Int).Lsh(n(1), 200), n(10), n(10), 3},
		{listing{sample: 5000}, nil, nil, n(5000), 4},
		{listing{sample: 20}, n(8), nil, n(8), 3},
		{listing{cover: 2}, n(8), nil, nil, 3},
	} {
		end := c.listing.upperEnd(c.count, c.to)
		digits := c.listing.digitsFor(c.count)
		if end.String() != c.end.String() || digits != c.digits {
			t.Errorf("%v variants up to %v: it ends at %v with %d digits, want %v with %d",
				c.count, c.to, end, digits, c.end, c.digits)
		}
	}
}
