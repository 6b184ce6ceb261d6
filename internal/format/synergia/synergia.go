// Package synergia reads the questionnaires (QML), mappings (CMAP) and answers
// (DCL) of the Synergia toolset, and writes answers.
package synergia

import (
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

type element = xmlfile.Element

func expectRoot(x *xmlfile.Document, name, what string) error {
	if x.Root.Name != name {
		return x.Errorf(x.Root, "expected %s, which begins with <%s>, but found <%s>", what, name, x.Root.Name)
	}
	return nil
}

func truth(x *xmlfile.Document, e *element) (bool, error) {
	value, ok := text.Bool(e.Text())
	if !ok && e.Text() != "" {
		return false, x.Errorf(e, "expected true or false, found %q", e.Text())
	}
	return value, nil
}
