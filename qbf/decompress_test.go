package qbf

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// The standard library cannot write bzip2, so the halves are here packed as well.
const (
	firstHalf, secondHalf = "p cnf 3 2\na 1 0\ne 2 3 0\n1 -", "2 0\n-1 2 3 0\n"

	firstBzip2 = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x7c\x39\xb6\xd8\x00\x00\x0d\x59\x80\x00\x10\x40\x02\x78\x00\x2b\x01\x40" +
		"\x00\x20\x00\x31\x00\xd0\x01\x5b\xd5\x0f\x50\xf5\x1e\xa6\x10\xb4\x6e\xed\x76\x3a\x65\x58\x09\x27\xc5\xdc\x91\x4e" +
		"\x14\x24\x1f\x0e\x6d\xb6\x00"
	secondBzip2 = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x1e\xf7\x72\x30\x00\x00\x05\x58\x00\x00\x10\x40\x02\x78\x00\x20\x00\x21" +
		"\x28\xd3\x10\x86\x03\x89\x6a\x70\xa9\x1e\x2e\xe4\x8a\x70\xa1\x20\x3d\xee\xe4\x60"
)

func pack(t testing.TB, format, text string) string {
	t.Helper()
	var packed bytes.Buffer
	var w io.WriteCloser
	var err error
	switch format {
	case "gzip":
		w = gzip.NewWriter(&packed)
	case "xz":
		w, err = xz.WriterConfig{DictCap: 1 << 16}.NewWriter(&packed)
	case "xz in blocks":
		w, err = xz.WriterConfig{DictCap: 1 << 12, BlockSize: int64(len(text)/3 + 1), CheckSum: xz.SHA256}.NewWriter(&packed)
	case "zstd":
		w, err = zstd.NewWriter(&packed, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<16))
	default:
		return map[string]string{firstHalf: firstBzip2, secondHalf: secondBzip2}[text]
	}
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	if err != nil || w.Close() != nil {
		t.Fatalf("cannot write %s: %v", format, err)
	}
	return packed.String()
}

func TestArchives(t *testing.T) {
	for _, format := range []string{"gzip", "bzip2", "xz", "xz in blocks", "zstd"} {
		t.Run(format, func(t *testing.T) {
			first := pack(t, format, firstHalf)
			whole := first + pack(t, format, secondHalf)
			wantText(t, whole, clean)
			wantRefusal(t, whole+"trailing rubbish", "damaged")
			for cut := len("\xfd7zXZ\x00"); cut < len(whole); cut++ {
				if cut != len(first) {
					wantRefusal(t, whole[:cut], "damaged")
				}
			}
			for at := range len(whole) {
				flipped := []byte(whole)
				flipped[at] ^= 0x04
				if f, err := Read(bytes.NewReader(flipped), ReadOptions{}); err == nil && written(t, f) != clean {
					t.Errorf("damage at byte %d is read as %q", at, written(t, f))
				}
			}
		})
	}
}

func TestArchiveFraming(t *testing.T) {
	wantText(t, pack(t, "xz", firstHalf)+"\x00\x00\x00\x00"+pack(t, "xz", "")+pack(t, "xz", secondHalf), clean)
	wantText(t, "\x50\x2a\x4d\x18\x01\x00\x00\x00?"+pack(t, "zstd", clean), clean)
	wantText(t, pack(t, "gzip", utf16Of("\ufeff"+clean, binary.LittleEndian)), clean)

	noise := make([]byte, 150_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	storedChunks := strings.NewReplacer("\n", "", "\r", "").Replace(string(noise))
	wantText(t, pack(t, "xz", "c "+storedChunks+strings.Repeat("x", 3<<20)+"\n"+clean), clean)
}

func TestHugeDictionariesAreRefused(t *testing.T) {
	const refusal = "limit of 134217728 bytes in an archive's dictionary"
	greedy := []byte(pack(t, "xz", clean))
	blockHeader := greedy[12:24]
	blockHeader[4] = 40
	binary.LittleEndian.PutUint32(blockHeader[8:], crc32.ChecksumIEEE(blockHeader[:8]))
	wantRefusal(t, string(greedy), refusal)
	wantRefusal(t, pack(t, "xz", "c\n")+string(greedy), refusal)
	wantRefusal(t, "\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00", refusal)
}

func TestABombIsRefusedLongBeforeItsEnd(t *testing.T) {
	clauses := pack(t, "zstd", strings.Repeat("1 -2 0"+strings.Repeat(" ", 57)+"\n", 1<<18))
	wantRefusal(t, pack(t, "zstd", "p cnf 2 1\n")+strings.Repeat(clauses, 1000), "limit of 500 bytes of text for each of its own")
}
