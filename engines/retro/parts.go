package retro

import (
	"cmp"
	"slices"

	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
)

// part is a conjunct of what is left of the matrix.
type part struct {
	function ddkernel.Func
	support  []ddkernel.Var // ascending
	size     int
}

var noPart = part{function: ddkernel.True}

// hold makes a part, which is counted until it is dropped.
func (a *analysis) hold(f ddkernel.Func) part {
	support, size, err := a.bdd.Support(a.scratch[:0], f)
	work.Check(err)
	for _, v := range support {
		a.holders[v]++
	}
	slices.Sort(support)
	a.meter.Tick(20 + 3*len(support))
	a.scratch, a.latest, a.largest = support, size, max(a.largest, size)
	return part{f, work.Clone(a.meter, support), size}
}

func (a *analysis) drop(p part) {
	for _, v := range p.support {
		a.holders[v]--
	}
	work.Free(a.meter, p.support)
}

// join replaces two parts by their conjunction, without the round's existentials that no other part has.
func (a *analysis) join(p, q part) part {
	private := a.scratch[:0]
	for _, operand := range [...]part{p, q} {
		a.drop(operand)
		for _, v := range operand.support {
			if a.holders[v] == 0 && a.isChosenNow(v) {
				private = append(private, v)
			}
		}
	}
	if a.round < a.keptRounds && len(private) > 0 {
		a.history.Satisfy(a.meter, private, p.function, q.function)
	}
	a.joins++
	return a.hold(work.Must(a.bdd.AndExists(p.function, q.function, private...)))
}

// cluster joins neighbours among the parts in hand, pair by pair, until all but one are over the limit.
func (a *analysis) cluster() {
	slices.SortStableFunc(a.inHand, func(p, q part) int {
		a.meter.Tick(2)
		return cmp.Compare(p.support[len(p.support)-1], q.support[len(q.support)-1])
	})
	for joined := true; joined && a.losing == ddkernel.False; {
		joined = false
		waiting := -1
		for i, p := range a.inHand {
			switch {
			case p.size > a.limit:
			case waiting < 0:
				waiting = i
			default:
				a.inHand[i], a.inHand[waiting] = a.join(a.inHand[waiting], p), noPart
				waiting, joined = -1, true
				a.tidy()
			}
		}
		a.inHand = slices.DeleteFunc(a.inHand, func(p part) bool {
			isEarlier := !slices.ContainsFunc(p.support, a.isChosenNow)
			if isEarlier {
				a.file(a.relations, p)
			}
			return isEarlier
		})
	}
}

// sweep joins the parts in hand to the last of them, from the bottom of the diagrams up, and takes the result out.
func (a *analysis) sweep() part {
	if len(a.inHand) == 1 {
		a.inHand = append(a.inHand, noPart)
	}
	for last := len(a.inHand) - 1; last > 0; last-- {
		a.inHand = append(a.inHand[:last-1], a.join(a.inHand[last], a.inHand[last-1]))
		a.tidy()
	}
	result := a.inHand[0]
	a.inHand = nil
	return result
}
