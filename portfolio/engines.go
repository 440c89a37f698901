package portfolio

import (
	"github.com/qrace/qrace/engines"
	"github.com/qrace/qrace/engines/abstraction"
	"github.com/qrace/qrace/engines/aig"
	"github.com/qrace/qrace/engines/circuit"
	"github.com/qrace/qrace/engines/dynqbf"
	"github.com/qrace/qrace/engines/ehsp"
	"github.com/qrace/qrace/engines/expansion"
	"github.com/qrace/qrace/engines/partition"
	"github.com/qrace/qrace/engines/qbdd"
	"github.com/qrace/qrace/engines/qcdcl"
	"github.com/qrace/qrace/engines/qmres"
	"github.com/qrace/qrace/engines/retro"
	"github.com/qrace/qrace/engines/skolem"
	"github.com/qrace/qrace/engines/unfold"
	"github.com/qrace/qrace/engines/zqsat"
)

// Engines lists every engine.
func Engines() []engines.Engine {
	return []engines.Engine{
		abstraction.Engine(),
		aig.Engine(),
		ehsp.Engine(),
		expansion.Engine(),
		qcdcl.Engine(),
		qbdd.Engine(),
		qmres.Engine(),
		zqsat.Engine(),
		dynqbf.Engine(),
		unfold.Engine(),
		circuit.Engine(),
		skolem.Engine(),
		retro.Engine(),
		partition.Engine(),
	}
}
