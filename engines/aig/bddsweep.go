package aig

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
)

const (
	// gatesPerBranch is about what a node of a BDD takes in the graph.
	gatesPerBranch = 2
	maxCuts        = 1 << 16
)

// sketch is a node as a BDD.
type sketch struct {
	function ddkernel.Func
	// share is the gates that the node accounts for: those of an operand are split among its readers.
	share float32
}

// bddSweeper merges the nodes that have the same BDD, and rebuilds from their BDDs those that take
// more gates than it. A node whose BDD is too large becomes a cut: a new variable above the others.
type bddSweeper struct {
	*solver
	bdd      *ddkernel.BDD
	sketches []sketch // by node
	meanings []edge   // by variable of the BDDs
	circuits []edge   // by BDD: one edge that computes it, or 0
	unused   ddkernel.Var
}

// sweepByBDDs spends about the given ticks. The graph must hold no garbage.
func (s *solver) sweepByBDDs(ticks int64, maxSize int) {
	cuts := min(s.liveGates, maxCuts)
	vars := cuts + s.liveInputs[0] + s.liveInputs[1]
	if vars > ddkernel.MaxVars {
		return
	}
	w := bddSweeper{
		solver: s, bdd: work.Must(ddkernel.NewBDD(ddkernel.Config{Vars: vars, Host: s.meter})),
		sketches: work.Make[sketch](s.meter, len(s.vertices)), meanings: work.Make[edge](s.meter, vars),
	}
	images := s.identity()
	w.placeInputs(ddkernel.Var(cuts))
	deadline := s.meter.Ticks() + ticks
	for n := s.firstGate; int(n) < len(images); n++ {
		left, right := s.operands(n)
		images[n] = s.and(mapped(images, left), mapped(images, right))
		if w.unused > 0 && s.meter.Ticks() < deadline {
			images[n] = w.improve(n, images[n], maxSize)
		}
	}
	w.bdd.Close()
	work.Free(s.meter, w.sketches)
	work.Free(s.meter, w.meanings)
	work.Free(s.meter, w.circuits)
	s.adopt(images)
}

// placeInputs puts each input above those that older gates read, and leaves the top for the cuts.
func (w *bddSweeper) placeInputs(cuts ddkernel.Var) {
	w.unused = ddkernel.Var(len(w.meanings))
	for n := w.firstGate; n < w.end() && w.unused > cuts; n++ {
		left, right := w.operands(n)
		for _, operand := range [...]node{left.Var(), right.Var()} {
			if !w.isGate(operand) && w.sketches[operand].function == ddkernel.False {
				w.sketches[operand] = w.newVariable(operand.Pos())
			}
		}
		w.meter.Tick(1)
	}
}

func (w *bddSweeper) newVariable(meaning edge) sketch {
	w.meter.Tick(10)
	w.unused--
	w.meanings[w.unused] = meaning
	return sketch{function: work.Must(w.bdd.Cube(w.unused.Lit(true)))}
}

// improve sketches a gate, and returns the best edge for it.
func (w *bddSweeper) improve(n node, image edge, maxSize int) edge {
	left, right := w.operands(n)
	a, b := w.through(left), w.through(right)
	f, share := work.Must(w.bdd.And(a.function, b.function)), 1+a.share+b.share
	size := work.Must(w.bdd.Size(f))
	w.meter.Tick(15 + 4*size)
	switch rebuilt := float32(gatesPerBranch * size); {
	case size > maxSize:
		w.sketches[n] = w.newVariable(image)
		return image
	case size <= 1 || rebuilt < share || *w.circuit(f) != 0:
		image, share = w.build(f), min(share, rebuilt)
	default:
		w.remember(f, image)
	}
	w.sketches[n] = sketch{f, share}
	return image
}

func (w *bddSweeper) through(e edge) sketch {
	k := w.sketches[e.Var()]
	if !e.Positive() {
		k.function = k.function.Not()
	}
	k.share /= float32(w.vertices[e.Var()].readers)
	return k
}

func (w *bddSweeper) circuit(f ddkernel.Func) *edge {
	if missing := int(f) + 1 - len(w.circuits); missing > 0 {
		w.circuits = work.Grow(w.meter, w.circuits, missing)[:f+1]
	}
	return &w.circuits[f]
}

func (w *bddSweeper) remember(f ddkernel.Func, e edge) {
	*w.circuit(f) = e
	*w.circuit(f.Not()) = e.Not()
}

// build recurses no deeper than the size that a sweep allows a BDD.
func (w *bddSweeper) build(f ddkernel.Func) edge {
	switch {
	case f == ddkernel.True:
		return top
	case f == ddkernel.False:
		return bottom
	case *w.circuit(f) != 0:
		return *w.circuit(f)
	}
	v, low, high, err := w.bdd.Branch(f)
	work.Check(err)
	x, whenFalse, whenTrue := w.meanings[v], w.build(low), w.build(high)
	e := w.or(w.and(x, whenTrue), w.and(x.Not(), whenFalse))
	w.remember(f, e)
	return e
}
