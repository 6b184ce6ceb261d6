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
		for range 3 {
			for range 8 {
				tasks[p] = append(tasks[p], c.step(c.pool, "task"))
			}
			split, _ := c.step(c.pool, "exclusiveGateway"), c.step(c.pool, "task")
			c.chain(split, c.add("task"), c.step(c.pool, "exclusiveGateway"))
		}
		c.step(c.pool, "endEvent")
	}
	called := make([]int, pools)
	for p := 1; p < pools; p++ {
		own, theirs, earlier := tasks[p], tasks[caller(p)], called[caller(p)]
		called[caller(p)]++
		c.message(theirs[earlier], starts[p])
		for k := range exchanges {
			c.message(theirs[4*k+3], own[4*k+1])
			c.message(own[4*k+2], theirs[4*k+4])
		}
		c.message(own[len(own)-1], theirs[len(theirs)-2-earlier])
	}
	return c.Model
}
