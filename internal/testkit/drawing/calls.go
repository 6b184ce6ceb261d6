package drawing

import "math/rand/v2"

// Calls returns pools of thirty tasks, with a choice at every tenth. Each pool but the first
// is started by its caller, exchanges some more requests and answers with it, and answers
// once more at its end. caller gives, for a pool, an earlier one.
func Calls(pools, exchanges int, caller func(pool int) int) *Model {
	c := &conversation{&generator{Model: new(Model), r: rand.New(rand.NewPCG(1, 1))}, map[string]*Node{}}
	starts, tasks := make([]*Node, pools), make([][]*Node, pools)
	for p := range pools {
		c.newPool()
		starts[p] = c.add("startEvent")
		c.tips[c.pool] = starts[p]
		const stretches, inRow = 3, 8 // with the two tasks of its choice, a stretch has ten
		for range stretches {
			for range inRow {
				tasks[p] = append(tasks[p], c.step(c.pool, "task"))
			}
			split := c.step(c.pool, "exclusiveGateway")
			c.step(c.pool, "task")
			other := c.add("task")
			c.chain(split, other, c.step(c.pool, "exclusiveGateway"))
		}
		c.step(c.pool, "endEvent")
	}
	called := make([]int, pools)
	for p := 1; p < pools; p++ {
		own, theirs := tasks[p], tasks[caller(p)]
		earlier := called[caller(p)]
		called[caller(p)]++
		c.message(theirs[earlier], starts[p])
		for k := range exchanges {
			at := 4 * k // each exchange has four tasks of either pool to itself
			c.message(theirs[at+3], own[at+1])
			c.message(own[at+2], theirs[at+4])
		}
		c.message(own[len(own)-1], theirs[len(theirs)-2-earlier])
	}
	return c.Model
}
