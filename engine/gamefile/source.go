package gamefile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

const (
	// headBytes is how much of a file its format is judged by.
	headBytes = 1 << 12
	// textPerByte bounds decompression: a payoff takes at most 32 bytes as text,
	// and 8 in memory.
	textPerByte = 4
	// zstdWindow is twice the window of `zstd --long`.
	zstdWindow = 1 << 28
)

// source is the input with its compression and encoding taken off.
type source struct {
	*bufio.Reader
	Options
	ctx context.Context
	// file is set while the bytes are those of a regular file of this size.
	file *os.File
	size int64

	failure error // of the stream, as opposed to its content
	closers []func()
}

// readerFunc makes a function an io.Reader.
type readerFunc func(p []byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func newSource(ctx context.Context, r io.Reader, o Options) (*source, error) {
	s := &source{Options: o, ctx: ctx}
	if f, ok := r.(*os.File); ok {
		info, err := f.Stat()
		if err != nil {
			return nil, err
		}
		if info.IsDir() {
			return nil, errors.New("this is a directory; name a file in it")
		}
		if at, err := f.Seek(0, io.SeekCurrent); err == nil && at == 0 && info.Mode().IsRegular() && info.Size() > 0 {
			s.file, s.size = f, info.Size()
		}
	}
	var read int64
	s.Reader = s.watch("reading", readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		if read += int64(n); o.Progress != nil {
			o.Progress(read, s.size)
		}
		return n, err
	}))
	for range 2 { // a download may compress a compressed file again
		if err := s.decompress(); err != nil {
			s.close()
			return nil, s.explain(err)
		}
	}
	return s, nil
}

// watch buffers r, stops it when the context ends, and remembers its failure.
func (s *source) watch(activity string, r io.Reader) *bufio.Reader {
	return bufio.NewReaderSize(readerFunc(func(p []byte) (n int, err error) {
		if s.failure == nil {
			s.failure = s.ctx.Err()
		}
		if s.failure != nil {
			return 0, s.failure
		}
		switch n, err = r.Read(p); {
		case err == nil || err == io.EOF || s.failure != nil:
		case errors.Is(err, io.ErrUnexpectedEOF):
			s.failure = fmt.Errorf("%s: the file is truncated; copy or save it again", activity)
		default:
			s.failure = fmt.Errorf("%s: %w", activity, err)
		}
		return n, err
	}), 1<<16)
}

// explain prefers a failure of the stream to what a parser made of its effects.
func (s *source) explain(err error) error {
	if s.failure != nil {
		return s.failure
	}
	return err
}

func (s *source) head() []byte {
	head, _ := s.Peek(headBytes) // a failure comes back with the next read
	return head
}

func (s *source) close() {
	for _, c := range s.closers {
		c()
	}
}

func (s *source) decompress() error {
	switch head := s.head(); {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		r, err := gzip.NewReader(s.Reader)
		if err != nil {
			return fmt.Errorf("the gzip header is damaged (%w); copy or save the file again", err)
		}
		s.expand("gzip", r)
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")), bytes.HasPrefix(head, []byte("\x50\x2a\x4d\x18")):
		window := uint64(max(zstd.MinWindowSize, min(zstdWindow, sysmem.Limit(0)/2)))
		r, err := zstd.NewReader(s.Reader, zstd.WithDecoderMaxWindow(window), zstd.WithDecoderConcurrency(1))
		if err != nil {
			return err
		}
		s.closers = append(s.closers, r.Close)
		s.expand("zstd", r)
	}
	return nil
}

// expand reads on from a decompressor, as far as any game in memory could reach.
func (s *source) expand(format string, r io.Reader) {
	limit, total := textPerByte*float64(sysmem.Limit(s.Memory)), 0.0
	s.file = nil
	s.Reader = s.watch("decompressing "+format, readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		if total += float64(n); total > limit {
			return 0, fmt.Errorf("it expands to over %s, which no game that fits in memory does", sysmem.Format(limit))
		}
		return n, err
	}))
}

// decodeText turns UTF-16 and UTF-32 into UTF-8, and drops a byte-order mark.
// Windows-1252 is left to decodeCell, since it may first show anywhere.
func (s *source) decodeText() {
	var e encoding.Encoding
	switch head := s.head(); {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		e = utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), mostlyZero(head, 1):
		e = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), mostlyZero(head, 0):
		e = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	if e != nil {
		s.file, s.Reader = nil, s.watch("decoding", e.NewDecoder().Reader(s.Reader))
	}
	for bytes.HasPrefix(s.head(), []byte("\ufeff")) {
		_, _ = s.Discard(len("\ufeff")) // cannot fail after the peek
	}
}

// mostlyZero reports whether most pairs of bytes are zero at the given place
// only, as ASCII is in UTF-16.
func mostlyZero(head []byte, place int) bool {
	count := 0
	for pair := 0; pair+1 < len(head); pair += 2 {
		if head[pair+place] == 0 && head[pair+1-place] != 0 {
			count++
		}
	}
	return 4*count > len(head)
}

// all returns the rest of the input, if it fits in the given share of memory.
func (s *source) all(share float64) ([]byte, error) {
	limit := int64(share * float64(sysmem.Limit(s.Memory)))
	data, err := io.ReadAll(io.LimitReader(s, limit+1))
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("holding it takes over %s of memory, which is all that can be spared", sysmem.Format(float64(limit)))
	}
	return data, err
}
