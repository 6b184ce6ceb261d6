package eventlog

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The two ways to read a date whose year comes last.
const (
	dayFirst = iota
	monthFirst
)

// A clock reads the times of one file, and learns from them which way its dates go.
type clock struct {
	ruledOut [2]bool
	example  string // a date that could go either way
	kind     string // "number" or "date"
}

func (c *clock) set(dates string) error {
	switch strings.ToLower(dates) {
	case "dmy":
		c.ruledOut[monthFirst] = true
	case "mdy":
		c.ruledOut[dayFirst] = true
	case "":
	default:
		return fmt.Errorf("unknown order of dates %q: use dmy or mdy", dates)
	}
	return nil
}

// readings returns the ways that fit all dates so far.
func (c *clock) readings() []int {
	return slices.DeleteFunc([]int{dayFirst, monthFirst}, func(way int) bool { return c.ruledOut[way] })
}

var (
	number    = regexp.MustCompile(`^-?\d+([.,]\d+)?$`)
	monthName = regexp.MustCompile(`(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b`)
	moment    = regexp.MustCompile(`(?i)^(\d{1,4})([-/. ]) ?(\d{1,2})[-/., ] ?(\d{1,4})` +
		`(?:[T ,:]+(\d{1,2})[:.](\d\d)(?::(\d\d)(?:[.,:](\d+))?)? ?([ap]m)?)? ?(?:z|utc|gmt)? ?(?:([-+])(\d\d):?(\d\d)?)?$`)
)

// read returns a time as microseconds, for each way to read it.
func (c *clock) read(written string) (times [2]int64, err error) {
	kind := "date"
	if number.MatchString(written) { // a count of seconds or days, or a position
		kind = "number"
		x, _ := strconv.ParseFloat(strings.Replace(written, ",", ".", 1), 64)
		bits := int64(math.Float64bits(math.Abs(x))) // which are in the same order
		if x < 0 {
			bits = -bits
		}
		times = [2]int64{bits, bits}
	} else if times, err = c.readDate(written); err != nil {
		return times, err
	}
	if c.kind = cmp.Or(c.kind, kind); c.kind != kind {
		return times, fmt.Errorf("the time %q is a %s, and those before it are not", written, kind)
	}
	return times, nil
}

func (c *clock) readDate(written string) (times [2]int64, err error) {
	numeric, named := written, monthName.FindStringSubmatchIndex(written)
	if named != nil {
		month := 1 + strings.Index("janfebmaraprmayjunjulaugsepoctnovdec", strings.ToLower(written[named[2]:named[3]]))/3
		numeric = written[:named[0]] + strconv.Itoa(month) + written[named[1]:]
	}
	m := moment.FindStringSubmatch(numeric)
	if m == nil {
		return times, fmt.Errorf("%q is no time that is understood; write it as in 2025-12-31 23:59:00", written)
	}
	part := func(k int) int {
		n, _ := strconv.Atoi(m[k])
		return n
	}
	year, a, b := part(4), part(1), part(3)
	dates := [2][2]int{{b, a}, {a, b}} // month and day
	switch {
	case len(m[1]) > 2:
		year, dates = a, [2][2]int{{b, part(4)}, {b, part(4)}}
	case named != nil && named[0] == 0:
		dates[dayFirst] = dates[monthFirst]
	case named != nil || m[2] == ".":
		dates[monthFirst] = dates[dayFirst]
	default:
		c.example = cmp.Or(c.example, strings.Clone(written))
	}
	if year < 100 {
		year += 1900 + 100*((169-year)/100) // 70 is 1970, and 69 is 2069
	}
	offset := sinceMidnight(m, part)
	for way, date := range dates {
		day := time.Date(year, time.Month(date[0]), date[1], 0, 0, 0, 0, time.UTC)
		times[way] = day.Add(offset).UnixMicro()
		c.ruledOut[way] = c.ruledOut[way] || int(day.Month()) != date[0] || day.Day() != date[1]
	}
	if len(c.readings()) == 0 {
		return times, fmt.Errorf("%q is no date, with day and month in the order that the others have", written)
	}
	return times, nil
}

// sinceMidnight returns the time of day in UTC, from the parts of a moment.
func sinceMidnight(m []string, part func(int) int) time.Duration {
	hour := part(5)
	if m[9] != "" {
		hour %= 12
	}
	if strings.EqualFold(m[9], "pm") {
		hour += 12
	}
	fraction, _ := strconv.ParseFloat("0."+m[8]+"0", 64)
	zone := 3600*part(11) + 60*part(12)
	if m[10] == "-" {
		zone = -zone
	}
	seconds := 3600*hour + 60*part(6) + part(7) - zone
	return time.Duration(seconds)*time.Second + time.Duration(fraction*float64(time.Second))
}
