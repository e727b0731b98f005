package game

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// PayoffError reports a payoff that is not a finite number, or a function that
// failed or panicked. Row and Col count from 0. One is −1 if a whole line was
// asked for, and both are if a block was.
type PayoffError struct {
	Row, Col int
	Cause    string
	// Err is the error that the game's function returned, if any.
	Err error
}

func (e *PayoffError) Error() string {
	switch {
	case e.Row < 0 && e.Col < 0:
		return "a block of payoffs: " + e.Cause
	case e.Col < 0:
		return fmt.Sprintf("payoffs of row %d: %s", e.Row, e.Cause)
	case e.Row < 0:
		return fmt.Sprintf("payoffs of column %d: %s", e.Col, e.Cause)
	}
	return fmt.Sprintf("payoff (%d, %d): %s", e.Row, e.Col, e.Cause)
}

// Is lets [errors.Is] look into Err, except for a context's errors: a function's
// own time-out is a failure, and must not pass for an early stop of the solve.
func (e *PayoffError) Is(target error) bool {
	return target != context.Canceled && target != context.DeadlineExceeded && errors.Is(e.Err, target)
}

// As lets [errors.As] look into Err.
func (e *PayoffError) As(target any) bool { return errors.As(e.Err, target) }

// Transposed returns the same error with its place in Rᵀ.
func (e *PayoffError) Transposed() *PayoffError {
	return &PayoffError{Row: e.Col, Col: e.Row, Cause: e.Cause, Err: e.Err}
}

func swapped(err error) error {
	var e *PayoffError
	if errors.As(err, &e) {
		return e.Transposed()
	}
	return err
}

func finite(a float64) bool { return math.Abs(a) <= math.MaxFloat64 }

func notFinite(i, j int, a float64) *PayoffError {
	return &PayoffError{Row: i, Col: j, Cause: fmt.Sprintf("%v is not a finite number", a)}
}

func panicked(i, j int, cause any) *PayoffError {
	return &PayoffError{Row: i, Col: j, Cause: fmt.Sprintf("the function panicked: %v", cause)}
}
