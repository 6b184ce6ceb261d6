package picture

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
)

type element struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []*element `xml:",any"`
	parent   *element
}

func (e *element) attr(name string) string {
	for _, a := range e.Attrs {
		if a.Name.Local == name && a.Name.Space == "" {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// ref returns a reference without its prefix.
func (e *element) ref(name string) string {
	value := e.attr(name)
	return value[strings.Index(value, ":")+1:]
}

func (e *element) number(name string) float64 {
	x, _ := strconv.ParseFloat(e.attr(name), 64)
	return x
}

// all returns the elements below e, and e itself, whose names match.
func (e *element) all(name *regexp.Regexp) (found []*element) {
	if name.MatchString(e.XMLName.Local) {
		found = append(found, e)
	}
	for _, c := range e.Children {
		c.parent = e
		found = append(found, c.all(name)...)
	}
	return found
}

func named(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(` + pattern + `)$`) }
