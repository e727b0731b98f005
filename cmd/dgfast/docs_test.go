package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// In the manual's console blocks, `$ cat FILE` shows a file, and `$ dgfast …` is followed by
// some of the lines that it prints. An ellipsis stands for anything.
func TestTheManualsExamplesRunAsShown(t *testing.T) {
	root, err := filepath.Abs("../..")
	check(err)
	pages, err := filepath.Glob(root + "/docs/*.md")
	check(err)
	ran := 0
	for _, page := range append(pages, root+"/README.md") {
		folder := t.TempDir()
		check(os.Symlink(root+"/docs", folder+"/docs"))
		for _, block := range regexp.MustCompile("(?s)```console(\n.*?)\n```").FindAllStringSubmatch(string(readFile("", page)), -1) {
			for _, step := range strings.Split(block[1], "\n$ ")[1:] {
				line, shown, _ := strings.Cut(step, "\n")
				if name, isFile := strings.CutPrefix(line, "cat "); isFile && strings.HasPrefix(name, "docs/") {
					if string(readFile(root, name)) != shown+"\n" {
						t.Errorf("%s does not show %s as it is", page, name)
					}
					continue
				} else if isFile {
					check(os.WriteFile(filepath.Join(folder, name), []byte(shown+"\n"), 0o600))
					continue
				}
				if strings.Contains(line, ".py") && !findNumPy(t) {
					t.Logf("no Python has NumPy, so this is not run: %s", line)
					continue
				}
				ran++
				wantParts(t, command(t, folder, strings.TrimPrefix(line, "dgfast ")).exits(0).stdout.String(), regexp.MustCompile("[\n…]").Split(shown, -1)...)
			}
		}
	}
	if ran == 0 {
		t.Error("no example was found")
	}
}
