package xmlfile

import "regexp"

var (
	notInName   = regexp.MustCompile(`[^\pL\p{Nd}_.-]|[ªµº]`)
	notAtItsTip = regexp.MustCompile(`^[^\pL_]|^$`)
)

// IDs hands out XML names that differ from each other.
type IDs map[string]bool

// Claim returns the nearest thing to a wish that is an XML name, and not taken.
func (taken IDs) Claim(wish string) string {
	id := notInName.ReplaceAllString(wish, "_")
	id = notAtItsTip.ReplaceAllString(id, "n$0")
	for taken[id] {
		id += "_"
	}
	taken[id] = true
	return id
}

// ClaimAll is [IDs.Claim] for many. Those that are names already stay as they are.
func (taken IDs) ClaimAll(wishes []string) []string {
	ids := make([]string, len(wishes))
	for k, wish := range wishes {
		if !taken[wish] && !notInName.MatchString(wish) && !notAtItsTip.MatchString(wish) {
			ids[k], taken[wish] = wish, true
		}
	}
	for k, wish := range wishes {
		if ids[k] == "" {
			ids[k] = taken.Claim(wish)
		}
	}
	return ids
}
