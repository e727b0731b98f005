package cli

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// destination is a place to write to. The zero value is no place.
type destination struct {
	path   string // as given
	format string // an extension
	target string // the file behind any links
	stream bool   // stdout, a device or a pipe, which cannot be replaced
}

// newDestination checks that path can be written in one of the formats. A stream
// without an extension gets the first.
func newDestination(flag, path string, formats ...string) (destination, error) {
	if path == "" {
		return destination{}, nil
	}
	d := destination{path: path, format: strings.ToLower(filepath.Ext(path)), target: followLinks(path)}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return d, d.fail(unix.EISDIR)
	}
	d.stream = d.isStdout() || d.isDescriptor() || err == nil && !info.Mode().IsRegular()
	if d.stream && d.format == "" {
		d.format = formats[0]
	}
	if d.format == "" { // a link without an extension, to a file with one
		d.format = strings.ToLower(filepath.Ext(d.target))
	}
	switch {
	case !slices.Contains(formats, d.format):
		return d, usagef("%s %s: the name must end in %s", flag, path, strings.Join(formats, " or "))
	case d.isStdout():
		return d, nil
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return d, d.fail(err)
	case err == nil:
		if err := unix.Access(path, unix.W_OK); err != nil || d.stream {
			return d, d.fail(err)
		}
	}
	trial, err := d.temporary()
	if err != nil {
		return d, d.fail(err)
	}
	_, err = trial.WriteString("\n") // a full disk lets a file be made, but not written
	return d, d.fail(cmp.Or(err, trial.Close(), os.Remove(trial.Name())))
}

// followLinks also follows a link to a file that does not exist yet.
func followLinks(path string) string {
	const deepest = 40
	for range deepest {
		dir, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(cmp.Or(dir, ".")); err == nil {
			path = filepath.Join(resolved, name)
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			link = filepath.Dir(path) + "/" + link
		}
		path = link
	}
	absolute, _ := filepath.Abs(path) // empty only without a working directory
	return cmp.Or(absolute, path)
}

var descriptorPath = regexp.MustCompile(`^/(dev/std(out|err)|(dev|proc/self)/fd/\d+)$`)

// descriptor returns the name of the open file that path leads to, or "". The file behind
// it belongs to the shell, and must be neither replaced nor emptied.
func (d destination) descriptor() string {
	path := filepath.Clean(d.path)
	for hops := 0; hops < 8 && !descriptorPath.MatchString(path); hops++ {
		path, _ = os.Readlink(path) // empty if it is no link
	}
	return descriptorPath.FindString(path)
}

func (d destination) isDescriptor() bool { return d.descriptor() != "" }

func (d destination) isStdout() bool {
	return d.path == "-" || d.descriptor() == "/dev/stdout" || strings.HasSuffix(d.descriptor(), "/fd/1")
}

func (d destination) isFile() bool { return d.path != "" && !d.stream }

// overwrites reports whether writing d would replace the file at path.
func (d destination) overwrites(path string) bool {
	return d.isFile() && path != "" && d.target == followLinks(path)
}

func (d destination) fail(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", d.path, cause(err))
}

func (d destination) temporary() (*os.File, error) {
	name := filepath.Join(filepath.Dir(d.target), ".dgfast-"+rand.Text()[:10]+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// open is for content that is written as it comes.
func (d destination) open() (w io.Writer, closeIt func() error, err error) {
	if d.isStdout() {
		return os.Stdout, func() error { return nil }, nil
	}
	mode := os.O_WRONLY | os.O_CREATE | os.O_TRUNC
	if d.isDescriptor() {
		mode = os.O_WRONLY | os.O_APPEND
	}
	f, err := os.OpenFile(d.path, mode, 0o666)
	return f, f.Close, d.fail(err)
}

// write replaces a file whole or not at all.
func (d destination) write(content func(io.Writer) error) error {
	if d.stream {
		w, closeIt, err := d.open()
		if err != nil {
			return err
		}
		return d.fail(cmp.Or(content(w), closeIt()))
	}
	f, err := d.temporary()
	if err != nil {
		return d.fail(err)
	}
	alike := d.takeOwner(f)
	if err = content(f); err == nil {
		err = f.Sync()
	}
	if err = cmp.Or(err, f.Close()); err == nil && alike {
		err = os.Rename(f.Name(), d.target)
	} else if err == nil {
		err = copyOver(f.Name(), d.target)
	}
	if err != nil || !alike {
		_ = os.Remove(f.Name()) // the first error is the one to report
	}
	return d.fail(err)
}

// takeOwner gives f the owner and the mode of the file that it is to replace. It reports
// false if it cannot stand in for that file.
func (d destination) takeOwner(f *os.File) bool {
	var old, own unix.Stat_t
	if unix.Stat(d.target, &old) != nil || unix.Fstat(int(f.Fd()), &own) != nil {
		return true
	}
	owned := old.Uid == own.Uid && old.Gid == own.Gid || f.Chown(int(old.Uid), int(old.Gid)) == nil
	_ = f.Chmod(fs.FileMode(old.Mode).Perm()) // some file systems have no modes
	return owned && old.Nlink == 1
}

// copyOver writes into the old file, which so keeps its owner and its other names.
func copyOver(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // it was only read
	out, err := os.OpenFile(to, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	n, err := io.Copy(out, in)
	return cmp.Or(err, out.Truncate(n), out.Sync(), out.Close())
}
