package unpack

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
)

// xzPart is a kind of piece in the xz container.
type xzPart uint8

const (
	xzStreamHeader xzPart = iota
	xzBlockHeader
	xzChunk
	xzIndexCount
	xzIndexNumber
)

// xzGuard passes an xz archive through unchanged, and follows its framing. The decoder would
// allocate any dictionary that a block asks for, up to 4 GiB, and takes an archive that ends
// between two blocks for complete. The guard refuses both, and leaves all other checks to it.
type xzGuard struct {
	source       *bufio.Reader
	next         xzPart
	cleared      int    // bytes that may pass before the next piece starts
	offset       int64  // of the next piece
	checkSize    int    // of each block in this stream
	indexNumbers uint64 // still to come
	err          error
}

func (g *xzGuard) Read(p []byte) (n int, err error) {
	if g.cleared == 0 && g.err == nil {
		g.cleared, g.err = g.measurePiece()
		g.offset += int64(g.cleared)
	}
	if g.err != nil {
		return 0, g.err
	}
	n, g.err = g.source.Read(p[:min(len(p), g.cleared)])
	g.cleared -= n
	g.err = cutShort(g.err)
	return n, g.err
}

func cutShort(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (g *xzGuard) measurePiece() (int, error) {
	// A stream's footer has twelve bytes, so only padding may have fewer ahead of it.
	const footer, crc = 12, 4
	head, err := g.source.Peek(footer)
	switch {
	case g.next == xzStreamHeader && len(head) == 0:
		return 0, err
	case g.next == xzStreamHeader && len(head) >= 4 && head[0] == 0:
		return 4, nil
	case err != nil:
		return 0, cutShort(err)
	}
	switch g.next {
	case xzStreamHeader:
		g.next, g.checkSize = xzBlockHeader, 0
		if check := head[7] & 0x0f; check != 0 {
			g.checkSize = 4 << ((check - 1) / 3)
		}
		return footer, nil
	case xzBlockHeader:
		if head[0] == 0 {
			g.next = xzIndexCount
			return 1, nil
		}
		g.next = xzChunk
		return g.measureBlockHeader(4 * (int(head[0]) + 1))
	case xzChunk:
		return g.measureChunk(head), nil
	}
	number, length := binary.Uvarint(head)
	if length <= 0 {
		return 0, errors.New("bad index")
	}
	if g.next == xzIndexCount {
		g.next, g.indexNumbers = xzIndexNumber, 2*number
	} else {
		g.indexNumbers--
	}
	if g.indexNumbers > 0 {
		return length, nil
	}
	g.next = xzStreamHeader
	return g.padded(length) + crc + footer, nil
}

// padded extends a length so that the piece ends at a multiple of four.
func (g *xzGuard) padded(length int) int { return length + int(-(g.offset+int64(length))&3) }

func (g *xzGuard) measureBlockHeader(length int) (int, error) {
	header, err := g.source.Peek(length)
	if err != nil {
		return 0, cutShort(err)
	}
	flags, filter := header[1], header[2:]
	for _, hasSize := range []bool{flags&0x40 != 0, flags&0x80 != 0} {
		if _, skip := binary.Uvarint(filter); hasSize && skip > 0 {
			filter = filter[skip:]
		}
	}
	if len(filter) < 3 || string(filter[:2]) != "\x21\x01" {
		return 0, errors.New("a block's filter is not plain LZMA2")
	}
	if code := filter[2]; code > 40 || int64(2|code&1)<<(code/2+11) > MaxWindow {
		return 0, errWindow
	}
	return length, nil
}

func (g *xzGuard) measureChunk(head []byte) int {
	switch control := head[0]; {
	case control == 0:
		g.next = xzBlockHeader
		return g.padded(1) + g.checkSize
	case control < 0x80: // stored
		return 3 + int(binary.BigEndian.Uint16(head[1:])) + 1
	case control < 0xc0: // compressed
		return 5 + int(binary.BigEndian.Uint16(head[3:])) + 1
	default: // compressed, with a byte of new properties
		return 6 + int(binary.BigEndian.Uint16(head[3:])) + 1
	}
}
