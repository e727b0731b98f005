package grid

import (
	"github.com/dgfast/dgfast/engine/gamefile/internal/input"
)

// Labels says which edges of a table hold labels.
type Labels string

// The choices of labels.
const (
	LabelsAuto Labels = "auto"
	LabelsNone Labels = "none"
	LabelsRows Labels = "rows"
	LabelsCols Labels = "cols"
	LabelsBoth Labels = "both"
)

// LabelsOn returns the choice in which the rows have labels or not, and likewise the columns.
func LabelsOn(rows, cols bool) Labels {
	switch {
	case rows && cols:
		return LabelsBoth
	case rows:
		return LabelsRows
	case cols:
		return LabelsCols
	}
	return LabelsNone
}

// Settings settles what a table leaves open. The zero value detects everything.
type Settings struct {
	Labels         Labels
	Decimal        byte
	Fill, Diagonal *float64
	Pairs          bool       // cells hold both players' payoffs
	Incomplete     input.Edge // what goes if it lacks a payoff
	Typed          bool       // keep the payoffs as fractions too
}

// Dialect is what sets the kinds of grid apart.
type Dialect struct {
	Place  func(line, cell int) string // a cell counts from 0, and −1 is the whole line
	Spaces bool                        // cells are words, so a title has several
	Padded bool                        // a row ends in any number of blank cells
	Bare   bool                        // there are no titles, notes or empty rows
	Typed  bool                        // a plain number has a decimal point, whatever text cells have
	// European is set where 1.234 alone may well mean a thousand and more.
	European bool
	Headed   bool   // the first record is a header
	Labels   Labels // where the format says where they are
	Cut      bool   // the user has given the table's corners
	Picked   bool   // the user has named the columns
	// Verbatim marks the typed columns of a frame. The first record is the header, and every other is data.
	Verbatim bool
}

// Builder makes a game of records. It must be closed.
type Builder interface {
	Add(r Record) error
	Finish() (*input.Game, error)
	Close()
}

// Opener gives a reader its Builder, once the reader knows its dialect.
type Opener func(Dialect) (Builder, error)

// Build makes a game of the records that feed adds.
func Build(open Opener, d Dialect, feed func(Builder) error) (*input.Game, error) {
	b, err := open(d)
	if err != nil {
		return nil, err
	}
	defer b.Close()
	if err := feed(b); err != nil {
		return nil, err
	}
	return b.Finish()
}
