package pnml

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

// Reword returns the file with other labels for some nodes of one of its nets.
func (d *Document) Reword(reference *model.Process, versions []model.Version) ([]byte, error) {
	at := slices.IndexFunc(d.nets, func(r *reader) bool { return r.p == reference })
	r := d.nets[at]
	ed := d.xml.Edit()
	for _, version := range versions {
		v, known := r.index[version.ID]
		if !known {
			return nil, version.At.Errorf("the net has no node with the id %q", version.ID)
		}
		if e := r.elements[v]; version.Label != nil {
			ed.Remove(e.Child("name"))
			ed.Insert(e, tag(e.Qualify("name"), tag(e.Qualify("text"), xmlfile.Escape(*version.Label))))
		}
	}
	return ed.Bytes(), nil
}
