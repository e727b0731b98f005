package input

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"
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

// Source is the input with its compression and encoding taken off.
type Source struct {
	*bufio.Reader
	Settings
	Ctx context.Context
	// File is set while the bytes are those of a regular file of this size.
	File *os.File
	Size int64

	// Guessed is set once a byte has been taken for Windows-1252.
	Guessed bool

	// OpenQuote is the first line with a quote that starts a cell and is not closed, or 0.
	OpenQuote int

	Failure error // of the stream, as opposed to its content
	closers []func()
}

// Settings is what every reader heeds.
type Settings struct {
	Memory   int64  // 0 means what the system has free
	Encoding string // "" means detect
	Typed    bool   // the payoffs are wanted without rounding
	Progress func(read, size int64)
}

// readerFunc makes a function an io.Reader.
type readerFunc func(p []byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// New opens r. The Source must be closed.
func New(ctx context.Context, r io.Reader, o Settings) (*Source, error) {
	s := &Source{Settings: o, Ctx: ctx}
	if f, ok := r.(*os.File); ok {
		info, err := f.Stat()
		if err != nil {
			return nil, err
		}
		if info.IsDir() {
			return nil, errors.New("this is a directory; name a file in it")
		}
		if at, err := f.Seek(0, io.SeekCurrent); err == nil && at == 0 && info.Mode().IsRegular() && info.Size() > 0 {
			s.File, s.Size = f, info.Size()
		}
	}
	var read int64
	s.Reader = s.watch("reading", readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		read += int64(n)
		if o.Progress != nil {
			o.Progress(read, s.Size)
		}
		return n, err
	}))
	for range 2 { // a download may compress a compressed file again
		if err := s.decompress(); err != nil {
			s.Close()
			return nil, s.Explain(err)
		}
	}
	return s, nil
}

// watch buffers r, stops it when the context ends, and remembers its failure.
func (s *Source) watch(activity string, r io.Reader) *bufio.Reader {
	return bufio.NewReaderSize(readerFunc(func(p []byte) (n int, err error) {
		if s.Failure == nil {
			s.Failure = s.Ctx.Err()
		}
		if s.Failure != nil {
			return 0, s.Failure
		}
		switch n, err = r.Read(p); {
		case err == nil || err == io.EOF || s.Failure != nil:
		case errors.Is(err, io.ErrUnexpectedEOF):
			s.Failure = fmt.Errorf("%s: the file is truncated; copy or save it again", activity)
		default:
			s.Failure = fmt.Errorf("%s: %w", activity, err)
		}
		return n, err
	}), 1<<16)
}

// Explain prefers a failure of the stream to what a parser made of its effects.
func (s *Source) Explain(err error) error {
	if s.Failure != nil {
		return s.Failure
	}
	if s.OpenQuote > 0 {
		return fmt.Errorf("%w (a quote in line %d is not closed within %d MiB)", err, s.OpenQuote, LongestQuote>>20)
	}
	return err
}

// Head returns the next few thousand bytes, without consuming them.
func (s *Source) Head() []byte {
	head, _ := s.Peek(headBytes) // a failure comes back with the next read
	return head
}

// Opening returns the text by which a format is known, with plain spaces, and whether more follows.
// It reaches further than Head where a file starts with comments.
func (s *Source) Opening() (text []byte, more bool) {
	text, err := s.Peek(headBytes)
	if start := bytes.TrimSpace(PlainSpaces(text)); err == nil && (len(start) == 0 || bytes.ContainsAny(start[:1], "#%;{")) {
		text, err = s.Peek(s.Reader.Size())
	}
	return PlainSpaces(text), err == nil // a failure comes back with the next read
}

// Close frees the decompressors.
func (s *Source) Close() {
	for _, c := range s.closers {
		c()
	}
}

func (s *Source) decompress() error {
	switch head := s.Head(); {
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
func (s *Source) expand(format string, r io.Reader) {
	limit, total := textPerByte*float64(sysmem.Limit(s.Memory)), 0.0
	s.File = nil
	s.Reader = s.watch("decompressing "+format, readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		total += float64(n)
		if total > limit {
			return 0, fmt.Errorf("it expands to over %s, which no game that fits in memory does", sysmem.Format(limit))
		}
		return n, err
	}))
}

// DecodeText turns UTF-16, UTF-32 or the named encoding into UTF-8, and drops a byte-order mark.
// Windows-1252 is left to Decode, since it may first show anywhere.
func (s *Source) DecodeText() {
	var e encoding.Encoding
	switch head := s.Head(); {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		e = utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), mostlyZero(head, 1):
		e = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), mostlyZero(head, 0):
		e = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	if named, err := FindEncoding(s.Encoding); err == nil && e == nil && named != unicode.UTF8 && !bytes.HasPrefix(s.Head(), []byte("\ufeff")) {
		e = named // a byte-order mark knows better
	}
	if e != nil {
		s.File, s.Reader = nil, s.watch("decoding", e.NewDecoder().Reader(s.Reader))
	}
	for bytes.HasPrefix(s.Head(), []byte("\ufeff")) {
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

// All returns the rest of the input, if it fits in the given share of memory.
func (s *Source) All(share float64) ([]byte, error) {
	limit := int64(share * float64(sysmem.Limit(s.Memory)))
	data, err := io.ReadAll(io.LimitReader(s, limit+1))
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("holding it takes over %s of memory, which is all that can be spared", sysmem.Format(float64(limit)))
	}
	return data, err
}

// ZipMagic starts a zip file.
const ZipMagic = "PK\x03\x04"

// Archive is a zip file, which holds either arrays or a workbook.
type Archive struct {
	*zip.Reader
	Content *io.SectionReader
}

// OpenArchive needs to seek, so it holds a stream in memory.
func OpenArchive(src *Source) (a Archive, err error) {
	if src.File != nil {
		a.Content = io.NewSectionReader(src.File, 0, src.Size)
	} else {
		data, err := src.All(0.25)
		if err != nil {
			return a, fmt.Errorf("%w; give the path of the file itself", err)
		}
		a.Content = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	if a.Reader, err = zip.NewReader(a.Content, a.Content.Size()); err != nil {
		return a, fmt.Errorf("the .npz or .xlsx file is damaged or truncated (%w); copy or save it again", err)
	}
	return a, nil
}

// Enter makes src read a member of its archive.
func (s *Source) Enter(member *zip.File) error {
	r, err := member.Open()
	if err != nil {
		return fmt.Errorf("%s cannot be unpacked (%w); save the file again", Quote(member.Name), err)
	}
	s.closers = append(s.closers, func() { _ = r.Close() }) // it was only read
	s.Reader = s.watch("unpacking "+Quote(member.Name), r)
	return nil
}
