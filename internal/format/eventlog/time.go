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

// Times only put the events of a case in order. A date such as 01/02/2025 can be read in several ways,
// so each is read in all, and a way is ruled out by the first date that is impossible in it. If
// several are left at the end, it matters only where they order a case differently.

// The ways to read a date.
const (
	dayFirst = iota
	monthFirst
	yearFirst
	ways
)

// An instant is a time in microseconds, for each way to read it, and what is left in nanoseconds.
type instant struct {
	micros [ways]int64
	nanos  int16
}

// A clock reads the times of one file, and learns from them which way its dates go.
type clock struct {
	ruledOut [ways]bool
	example  string // a date that could go either way
	kind     string // "number" or "date"
}

func (c *clock) set(dates string) error {
	chosen := slices.Index([]string{dayFirst: "dmy", monthFirst: "mdy", yearFirst: "ymd"}, strings.ToLower(dates))
	if dates != "" && chosen < 0 {
		return fmt.Errorf("unknown order of dates %q: use dmy, mdy or ymd", dates)
	}
	for way := range ways {
		c.ruledOut[way] = dates != "" && way != chosen
	}
	return nil
}

// readings returns the ways that fit all dates so far.
func (c *clock) readings() []int {
	return slices.DeleteFunc([]int{dayFirst, monthFirst, yearFirst}, func(way int) bool { return c.ruledOut[way] })
}

var (
	number    = regexp.MustCompile(`^-?\d+([.,]\d+)?$`)
	monthName = regexp.MustCompile(`(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b`)
	moment    = regexp.MustCompile(`(?i)^(\d{1,4})([-/. ]) ?(\d{1,2})[-/., ] ?(\d{1,4})` +
		`(?:[T ,:]+(\d{1,2})[:.](\d\d)(?::(\d\d)(?:[.,:](\d+))?)? ?([ap]m)?)?` +
		` ?(?:z|utc|gmt)? ?(?:([-+])(\d\d):?(\d\d)?)?$`)
)

// The groups of a moment.
const (
	firstPart = iota + 1 // of the date
	separatorPart
	secondPart
	thirdPart
	hourPart
	minutePart
	secondsPart
	fractionPart
	halfDayPart
	zoneSignPart
	zoneHourPart
	zoneMinutePart
)

func (c *clock) read(written string) (times instant, err error) {
	kind := "date"
	if number.MatchString(written) { // a count of seconds or days, or a position
		kind = "number"
		rank := rankOf(written)
		times.micros = [ways]int64{rank, rank, rank}
	} else {
		times, err = c.readDate(written)
	}
	if err != nil {
		return times, err
	}
	c.kind = cmp.Or(c.kind, kind)
	if c.kind != kind {
		return times, fmt.Errorf("the time %q is a %s, and those before it are not", written, kind)
	}
	return times, nil
}

// rankOf returns an integer that sorts as a written number does. The bits of positive floats are
// in the order of their values.
func rankOf(written string) int64 {
	x, _ := strconv.ParseFloat(strings.Replace(written, ",", ".", 1), 64)
	bits := int64(math.Float64bits(math.Abs(x)))
	if x < 0 {
		return -bits
	}
	return bits
}

// withMonthNumber replaces the name of a month by its number, and says where that is, or -1.
func withMonthNumber(written string) (numeric string, at int) {
	const months = "janfebmaraprmayjunjulaugsepoctnovdec"
	match := monthName.FindStringSubmatchIndex(written)
	if match == nil {
		return written, -1
	}
	short := strings.ToLower(written[match[2]:match[3]])
	month := 1 + strings.Index(months, short)/len("jan")
	return written[:match[0]] + strconv.Itoa(month) + written[match[1]:], match[0]
}

// fullYear reads 70 as 1970, and 69 as 2069.
func fullYear(year int) int {
	switch {
	case year < 70:
		return 2000 + year
	case year < 100:
		return 1900 + year
	}
	return year
}

// integer reads some digits, and none as 0.
func integer(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func (c *clock) readDate(written string) (times instant, err error) {
	numeric, monthAt := withMonthNumber(written)
	m := moment.FindStringSubmatch(numeric)
	if m == nil {
		return times, fmt.Errorf("%q is no time that is understood; write it as in 2025-12-31 23:59:00", written)
	}
	type date struct{ year, month, day int }
	first, second, third := integer(m[firstPart]), integer(m[secondPart]), integer(m[thirdPart])
	dates := [ways]date{{third, second, first}, {third, first, second}, {first, second, third}}
	only := func(way int) { dates = [ways]date{dates[way], dates[way], dates[way]} }
	isTold := len(c.readings()) == 1 && !c.ruledOut[yearFirst]
	switch {
	case len(m[firstPart]) > 2:
		only(yearFirst)
	case monthAt == 0:
		only(monthFirst)
	case (monthAt > 0 || m[separatorPart] == ".") && !isTold:
		only(dayFirst)
	default:
		c.example = cmp.Or(c.example, strings.Clone(written))
	}
	offset := sinceMidnight(m)
	times.nanos = int16((offset%time.Microsecond + time.Microsecond) % time.Microsecond)
	for way, d := range dates {
		day := time.Date(fullYear(d.year), time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
		times.micros[way] = day.Add(offset).UnixMicro()
		if int(day.Month()) != d.month || day.Day() != d.day { // it ran over into another
			c.ruledOut[way] = true
		}
	}
	if len(c.readings()) == 0 {
		return times, fmt.Errorf("%q is no date, with day and month in the order that the others have", written)
	}
	return times, nil
}

// sinceMidnight returns the time of day in UTC, from the parts of a moment.
func sinceMidnight(m []string) time.Duration {
	const halfDay = 12
	hour := integer(m[hourPart])
	if m[halfDayPart] != "" {
		hour %= halfDay
	}
	if strings.EqualFold(m[halfDayPart], "pm") {
		hour += halfDay
	}
	zone := hoursAndMinutes(integer(m[zoneHourPart]), integer(m[zoneMinutePart]))
	if m[zoneSignPart] == "-" {
		zone = -zone
	}
	const nanoDigits = "000000000"
	fraction := time.Duration(integer((m[fractionPart] + nanoDigits)[:len(nanoDigits)]))
	seconds := time.Duration(integer(m[secondsPart]))*time.Second + fraction
	return hoursAndMinutes(hour, integer(m[minutePart])) + seconds - zone
}

func hoursAndMinutes(hours, minutes int) time.Duration {
	return time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute
}
