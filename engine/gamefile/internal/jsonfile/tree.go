package jsonfile

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/dgfast/dgfast/engine/gamefile/internal/grid"
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
	"github.com/dgfast/dgfast/engine/internal/sysmem"
)

const remedy = "correct the JSON"

// node is a JSON value. A scalar is its text as a cell: a number as written, a
// string's content, or "" for null.
type node struct {
	text string
	*branch
}

// branch is an array, or an object with its keys in order.
type branch struct {
	isObject bool
	keys     []string
	items    []node
}

func (n node) array() bool { return n.branch != nil && !n.isObject }

func (n node) object() bool { return n.branch != nil && n.isObject }

func (n node) scalar() bool { return n.branch == nil }

// every reports whether n has items, and all pass a test.
func (n node) every(test func(node) bool) bool {
	return n.branch != nil && len(n.items) > 0 && !slices.ContainsFunc(n.items, func(item node) bool { return !test(item) })
}

// cell returns n as a cell. An array of two scalars is a pair of payoffs.
func (n node) cell() string {
	switch {
	case n.scalar():
		return n.text
	case n.array() && len(n.items) == 2 && n.every(node.scalar):
		return "(" + n.items[0].text + "; " + n.items[1].text + ")"
	}
	return "a nested value"
}

func (n node) cells() []string {
	cells := make([]string, len(n.items))
	for c, item := range n.items {
		cells[c] = item.cell()
	}
	return cells
}

// parser reads values. Unlike encoding/json it keeps the order of keys and the digits of
// numbers, and lets Python's NaN through, so that its cell can be named.
type parser struct {
	input.Words
	depth, held int
}

// items calls item for each item between two brackets.
func (p *parser) items(open, end byte, item func() error) error {
	const deepest = 200
	p.depth++
	if p.depth > deepest {
		return p.Fail("the JSON is nested too deeply; %s", remedy)
	}
	if !p.Take(open) {
		return p.Unexpected("", string(open), remedy)
	}
	for !p.Take(end) {
		if err := item(); err != nil {
			return err
		}
		if !p.Take(',') && p.Peek() != end {
			return p.Unexpected("", "a comma or "+string(end), remedy)
		}
	}
	p.depth--
	return nil
}

func (p *parser) value() (n node, err error) {
	const checkEvery, nodeBytes = 1 << 16, 64
	if p.depth == 0 {
		p.held = 0
	}
	p.held++
	if p.held%checkEvery == 0 {
		if err := sysmem.Check("holding the JSON", nodeBytes*float64(p.held), p.Src.Memory); err != nil {
			return n, p.Fail("%w; save the payoffs as .npy", err)
		}
	}
	add := func() error {
		item, err := p.value()
		n.items = append(n.items, item)
		return err
	}
	switch p.Peek() {
	case '[':
		n.branch = new(branch)
		err = p.items('[', ']', add)
	case '{':
		n.branch = &branch{isObject: true}
		err = p.items('{', '}', func() error {
			key, err := p.text("a key")
			n.keys = append(n.keys, key)
			if err != nil {
				return err
			} else if !p.Take(':') {
				return p.Unexpected("", "a colon", remedy)
			}
			return add()
		})
	case '"':
		n.text, err = p.text("a string")
	default:
		n.text, err = p.word()
	}
	return n, err
}

func (p *parser) text(what string) (string, error) {
	text, err := p.Quoted(what, remedy)
	if err != nil || !strings.Contains(text, `\`) {
		return text, err
	}
	if json.Unmarshal([]byte(`"`+text+`"`), &text) != nil {
		return "", p.Fail("%s is no JSON string; correct its escapes", input.Quote(text))
	}
	return input.Decode([]byte(text)), nil
}

func (p *parser) word() (string, error) {
	switch word := p.Read(`,:[]{}"`); {
	case word == "null":
		return "", nil
	case word == "true":
		return "1", nil
	case word == "false":
		return "0", nil
	case word == "" || grid.IsText(word):
		return "", p.Unexpected(word, "a number", remedy)
	default:
		return word, nil
	}
}
