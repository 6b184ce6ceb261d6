package model

// A Diagram is one picture of a BPMN file, with all that it takes to draw it.
// A thing may appear in several.
type Diagram struct {
	Name    string
	Of      string // the collaboration, process or subprocess that it shows
	Drafted bool   // the file lacks it, so Whittle laid it out
	Shapes  []Shape
}

// A Shape is how a diagram shows one thing.
type Shape struct {
	Of      string
	Element string  // such as "userTask" or "messageFlow"
	Box     Box     // of a node
	Points  []Point // of a line
	Caption string  // with the user's line breaks
	Label   Box     // where the caption stands, if the file says

	// The user's colours, as CSS, or "".
	Fill, Stroke, Ink string

	Sign     string // the trigger of an event, such as "timer", or the kind of a gateway
	Solid    bool   // its sign is filled: an event throws, a message answers
	Broken   bool   // an event does not interrupt, or a subprocess is set off by one
	Expanded bool   // a subprocess or pool shows what it holds
	Upright  bool   // a pool or lane runs from top to bottom
	Markers  []Marker
	Opens    int // the diagram that shows its inside, from 1; or 0

	Message string // the name of the message that a flow carries
}

// A Marker is a small sign on a shape or at the end of a line.
type Marker string

// The markers.
const (
	Looping      Marker = "loop"
	InParallel   Marker = "parallel" // also a collection of data, and a pool with several instances
	InSequence   Marker = "sequential"
	Compensating Marker = "compensation"
	InAnyOrder   Marker = "ad-hoc"
	Collapsed    Marker = "collapsed"
	Starting     Marker = "starting" // it starts its process
	ByDefault    Marker = "default"
	OnCondition  Marker = "conditional"
	Forwards     Marker = "forwards"
	Backwards    Marker = "backwards"
	Envelope     Marker = "envelope"
)

// A Point is a position in a diagram.
type Point struct{ X, Y float64 }

// A Box is the outline of a node in a diagram. The zero box means none is known.
type Box struct{ X, Y, W, H float64 }

// Centre returns the middle of the box.
func (b Box) Centre() Point { return Point{b.X + b.W/2, b.Y + b.H/2} }

// Holds reports whether a point lies in the box.
func (b Box) Holds(p Point) bool { return b.X <= p.X && p.X <= b.X+b.W && b.Y <= p.Y && p.Y <= b.Y+b.H }
