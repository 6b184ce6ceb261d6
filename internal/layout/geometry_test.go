package layout

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/whittle-bpm/whittle/internal/testkit"
)

func randomPoint(r *rand.Rand) point { return point{X: float64(r.IntN(100)), Y: float64(r.IntN(100))} }

// samples returns many points of a segment, evenly spaced.
func samples(a, b point) []point {
	const steps = 400
	var points []point
	for k := range steps + 1 {
		part := float64(k) / steps
		points = append(points, point{X: a.X + part*(b.X-a.X), Y: a.Y + part*(b.Y-a.Y)})
	}
	return points
}

func TestCutsAndNearestAgreeWithSampling(t *testing.T) {
	const slack = 0.5 // more than the distance between two samples
	for seed := range testkit.Rounds(500) {
		r := testkit.Rand(seed)
		a, b, c := randomPoint(r), randomPoint(r), randomPoint(r)
		through := grown(spanning(randomPoint(r), randomPoint(r)), 1)
		along := samples(a, b)
		surely := slices.ContainsFunc(along, grown(through, -slack).Holds)
		perhaps := slices.ContainsFunc(along, grown(through, slack).Holds)
		if got := cuts(a, b, through); surely && !got || got && !perhaps {
			t.Fatalf("cuts(%v, %v, %v) = %v", a, b, through, got)
		}
		least := math.Inf(1)
		for _, p := range along {
			least = min(least, distance(p, c))
		}
		if got := nearest([]point{a, b}, c); math.Abs(distance(got, c)-least) > slack {
			t.Fatalf("of %v to %v, %v is not the nearest to %v", a, b, got, c)
		}
	}
}

func TestCornersDropsPointsInLine(t *testing.T) {
	got := corners([]point{{}, {X: 5}, {X: 9}, {X: 9, Y: 2}, {X: 9, Y: 7}})
	if want := []point{{}, {X: 9}, {X: 9, Y: 7}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRoundUpKeepsToTheGrid(t *testing.T) {
	for length, want := range map[float64]float64{0: 0, 1: 10, 10: 10, 10.4: 10, 11: 20} {
		if got := roundUp(length); got != want {
			t.Errorf("roundUp(%v) = %v, want %v", length, got, want)
		}
	}
}
