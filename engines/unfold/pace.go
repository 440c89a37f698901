package unfold

// pace decides, for the nodes of one block, when the techniques that read a whole subformula run.
type pace struct {
	unfolding, probing, splitting pacer
	// refutation is what a false branch has cost of late, in ticks: about what an inference saves.
	refutation int64
}

func (p *pace) noteRefutation(ticks int64) {
	if p.refutation == 0 {
		p.refutation = ticks
	}
	p.refutation += (ticks - p.refutation) / 16
}

// attempt is what a technique has done at one node.
type attempt struct {
	due, inferred bool
	ticks         int64
	seen          int // the length of the trail when it last started
}

// margin allows for the branches that an inference cuts off being smaller than most.
const margin = 4

// review tells a pacer whether an attempt paid. Any inference does, until a branch has proved cheaper.
func (p *pace) review(technique *pacer, a attempt, patience int) {
	if a.ticks > 0 {
		technique.record(a.inferred && (p.refutation == 0 || margin*a.ticks <= p.refutation), patience)
	}
}

// pacer rests a technique for ever more nodes while it does not pay.
type pacer struct{ doubt, resting int }

// doubtPerNode lets a technique fail a few times before it skips its first node.
const doubtPerNode = 4

func (p *pacer) due() bool {
	if p.resting == 0 {
		return true
	}
	p.resting--
	return false
}

func (p *pacer) record(paid bool, patience int) {
	if paid {
		p.doubt /= 8
	} else {
		p.doubt = min(p.doubt+p.doubt/4+1, patience*doubtPerNode)
	}
	p.resting = p.doubt / doubtPerNode
}
