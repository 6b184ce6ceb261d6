package main

// #cgo LDFLAGS: -lbdd -lm
// #include <bdd.h>
import "C"

func buddyQueens(n int) {
	C.bdd_init(C.int(tableSize(n)), C.int(tableSize(n)/4))
	defer C.bdd_done()
	C.bdd_gbc_hook(nil)
	C.bdd_setmaxincrease(C.int(tableSize(n)))
	C.bdd_setvarnum(C.int(n * n))
	apply := func(op C.int) func(f, g C.BDD) C.BDD {
		return func(f, g C.BDD) C.BDD {
			result := C.bdd_addref(C.bdd_apply(f, g, op))
			C.bdd_delref(f)
			C.bdd_delref(g)
			return result
		}
	}
	queens(n, algebra[C.BDD]{
		constant: func(value bool) C.BDD {
			if value {
				return C.bdd_true()
			}
			return C.bdd_false()
		},
		literal: func(v int, value bool) C.BDD {
			if value {
				return C.bdd_ithvar(C.int(v))
			}
			return C.bdd_nithvar(C.int(v))
		},
		and: apply(C.bddop_and), or: apply(C.bddop_or),
		solutions: func(f C.BDD) int64 { return int64(C.bdd_satcount(f)) },
		keep:      func(C.BDD) {},
	})
}
