package buckets

import (
	"github.com/qrace/qrace/ddkernel"
	"github.com/qrace/qrace/internal/base/work"
	"github.com/qrace/qrace/internal/solver/diagram"
)

// partID and useID index the pool's slices. 0 is none.
type (
	partID uint32
	useID  uint32
)

// maxWeight keeps the sums of weights exact.
const maxWeight = 1 << 36

// part is one conjunct of the matrix.
type part[D ~uint32] struct {
	diagram  D
	firstUse useID // 0 if the part is vacant
	size     int
	depth    int // of its innermost variable
}

// use is a literal in a part. It is on the part's list and on one of its variable's two.
type use struct {
	lit            ddkernel.Lit
	part           partID
	sibling        useID
	previous, next useID
	anchor         bool
	weight         int64
}

// variable is what the pool knows of one variable.
type variable struct {
	// Each part has one anchor, the use of its variable of least rank. Those are listed apart, so that
	// the parts within a set of variables can be found without reading the long lists of hubs.
	anchors, others useID
	rank            uint32
	blockers        int32    // uses in parts that reach a deeper block
	bulk            int64    // the sum of the sizes of its parts
	weights         [2]int64 // of the positive and the negative literal
	changed         bool
}

func (v *variable) occurs() bool { return v.anchors != 0 || v.others != 0 }

func (v *variable) list(anchor bool) *useID {
	if anchor {
		return &v.anchors
	}
	return &v.others
}

// pool holds the parts, and finds them by variable.
type pool[D ~uint32] struct {
	meter       *work.Meter
	layout      *diagram.Layout
	parts       []part[D]
	uses        []use
	vars        []variable
	vacantParts []partID
	vacantUse   useID          // a list, linked by sibling
	changed     []ddkernel.Var // the variables whose uses changed since they were last reviewed
}

func newPool[D ~uint32](meter *work.Meter, layout *diagram.Layout, vars int) pool[D] {
	return pool[D]{
		meter: meter, layout: layout,
		parts: work.Make[part[D]](meter, 1), uses: work.Make[use](meter, 1),
		vars: work.Make[variable](meter, vars), changed: work.Make[ddkernel.Var](meter, vars)[:0],
	}
}

// insert adds a part that is not constant.
func (p *pool[D]) insert(d D, census []ddkernel.Occurrence, size int) {
	added, anchor := part[D]{diagram: d, size: size}, census[0].Lit
	for _, o := range census {
		added.depth = max(added.depth, p.layout.Depth(o.Lit.Var()))
		if p.vars[o.Lit.Var()].rank < p.vars[anchor.Var()].rank {
			anchor = o.Lit
		}
	}
	id := p.newPart()
	for _, o := range census {
		at, weight := p.newUse(), int64(maxWeight)
		if o.Weight < maxWeight {
			weight = max(int64(o.Weight), 1)
		}
		head := p.vars[o.Lit.Var()].list(o.Lit == anchor)
		p.uses[at] = use{lit: o.Lit, part: id, sibling: added.firstUse, next: *head, anchor: o.Lit == anchor, weight: weight}
		p.uses[*head].previous = at
		*head, added.firstUse = at, at
		p.tally(&p.uses[at], &added, 1)
	}
	p.parts[id] = added
}

// remove takes a part out, and returns its diagram.
func (p *pool[D]) remove(id partID) D {
	removed := &p.parts[id]
	for removed.firstUse != 0 {
		at := removed.firstUse
		u := &p.uses[at]
		p.tally(u, removed, -1)
		p.uses[u.next].previous = u.previous
		if u.previous == 0 {
			*p.vars[u.lit.Var()].list(u.anchor) = u.next
		} else {
			p.uses[u.previous].next = u.next
		}
		removed.firstUse, u.sibling, p.vacantUse = u.sibling, p.vacantUse, at
	}
	p.vacantParts = work.Append(p.meter, p.vacantParts, id)
	return removed.diagram
}

func (p *pool[D]) tally(u *use, in *part[D], sign int64) {
	v := &p.vars[u.lit.Var()]
	v.bulk += sign * int64(in.size)
	v.weights[u.lit&1] += sign * u.weight
	if in.depth > p.layout.Depth(u.lit.Var()) {
		v.blockers += int32(sign)
	}
	if !v.changed {
		v.changed, p.changed = true, append(p.changed, u.lit.Var())
	}
	p.meter.Tick(3)
}

func (p *pool[D]) newPart() partID {
	if last := len(p.vacantParts) - 1; last >= 0 {
		id := p.vacantParts[last]
		p.vacantParts = p.vacantParts[:last]
		return id
	}
	p.parts = work.Append(p.meter, p.parts, part[D]{})
	return partID(len(p.parts) - 1)
}

func (p *pool[D]) newUse() useID {
	if at := p.vacantUse; at != 0 {
		p.vacantUse = p.uses[at].sibling
		return at
	}
	p.uses = work.Append(p.meter, p.uses, use{})
	return useID(len(p.uses) - 1)
}

// anyPart returns a part that holds v, or 0.
func (p *pool[D]) anyPart(v ddkernel.Var) partID {
	return p.uses[max(p.vars[v].anchors, p.vars[v].others)].part
}
