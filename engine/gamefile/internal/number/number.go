package number

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Evidence is what numbers show about their file's decimal mark. A number such
// as 1,234 is a maybe: its mark might separate thousands.
type Evidence uint8

const (
	PointSure Evidence = 1 << iota
	PointMaybe
	CommaSure
	CommaMaybe

	AnyPoint = PointSure | PointMaybe
	AnyComma = CommaSure | CommaMaybe
)

var (
	// typeset maps what typesetting and spreadsheets put in a number to plain
	// characters, with _ for a separator that can only stand between thousands.
	typeset = strings.NewReplacer(
		"−", "-", "–", "-", "‑", "-", "⁄", "/", "_", "?", "$", "", "€", "", "£", "",
		" ", "_", "\u00a0", "_", "\u202f", "_", "\u2009", "_", "'", "_", "’", "_",
		"D+", "e+", "D-", "e-", "\u3000", "_", "¥", "", "－", "-", "＋", "+", "．", ".", "，", ",", "％", "%", "／", "/",
		"０", "0", "１", "1", "２", "2", "３", "3", "４", "4", "５", "5", "６", "6", "７", "7", "８", "8", "９", "9",
		"½", "_1/2", "⅓", "_1/3", "⅔", "_2/3", "¼", "_1/4", "¾", "_3/4",
	)
	// NoValue matches what programs write where they have no number.
	NoValue = regexp.MustCompile(`(?i)^([-+−]?(nan|inf|infinity|∞)|n/?a|null|err:\d{3}|#{3,}|#[¡¿]?[\pL/0_.]+[!?]|` +
		`#(\pL/\pL|nv|nd|yok|saknas|hiányzik|není_k_dispozici|nedostupný))$`)
)

func IsDash(s string) bool { return s != "" && len(s) <= 3 && strings.Trim(s, "-−–—") == "" }

// Parse reads a number as people write it: with either decimal mark,
// separators between thousands, a currency or an error, as a percentage or as a fraction. If
// decimal is 0, a lone mark is taken as the decimal one. The value may be infinite
// or NaN.
func Parse(s string, decimal byte) (value float64, seen Evidence, ok bool) {
	l, seen, ok := read(s, decimal)
	if !ok {
		return 0, 0, false
	}
	value, ok = l.float()
	return value, seen, ok
}

func read(s string, decimal byte) (l literal, seen Evidence, ok bool) {
	s = strings.Trim(typeset.Replace(withoutError(s)), "_")
	if len(s) > 2 && s[0] == '(' && s[len(s)-1] == ')' && !strings.Contains(s, ",") {
		s = "-" + s[1:len(s)-1] // accountants' negative
	}
	if top, bottom, isFraction := strings.Cut(s, "/"); isFraction {
		return readFraction(strings.Trim(top, "_"), strings.Trim(bottom, "_"), decimal)
	}
	share, isPercent := strings.CutSuffix(s, "%")
	exponent := ""
	share = strings.Trim(share, "_")
	if isPercent && strings.ContainsAny(share, "eE") {
		l.bottom = "100"
	} else if isPercent {
		exponent = "e-2" // rounds once, as the plain number does
	}
	l.top, seen, ok = plainDecimal(share, decimal, exponent)
	return l, seen, ok
}

// withoutError returns the mean of a number that is written as mean ± error.
func withoutError(s string) string {
	for _, sign := range [...]string{"±", "+/-", "+/−", "+-", `\pm`} {
		if mean, spread, found := strings.Cut(s, sign); found {
			spread = strings.Trim(typeset.Replace(spread), "_%")
			if _, _, ok := plainDecimal(spread, 0, ""); ok && strings.ContainsAny(spread, "0123456789") || strings.EqualFold(spread, "nan") {
				return mean
			}
		}
	}
	return s
}

// readFraction takes 1 100/333 for a mixed number. A space separates thousands only
// where what follows it is no proper fraction.
func readFraction(top, bottom string, decimal byte) (l literal, seen Evidence, ok bool) {
	if at := strings.LastIndexByte(top, '_'); at >= 0 && digits(top[at+1:]) && digits(bottom) && top[at+1] != '0' {
		whole, part := strings.Trim(top[:at], "_"), top[at+1:]
		if proper := len(part) < len(bottom) || len(part) == len(bottom) && part < bottom; proper || whole == "-" {
			whole, l.negative = strings.CutPrefix(whole, "-")
			l.whole, ok = ungroup(cmp.Or(strings.TrimPrefix(whole, "+"), "0"))
			l.top, l.bottom = part, bottom
			return l, 0, ok
		}
	}
	var seenBelow Evidence
	var isNumber bool
	l.top, seen, ok = plainDecimal(top, decimal, "")
	l.bottom, seenBelow, isNumber = plainDecimal(bottom, decimal, "")
	return l, seen | seenBelow, ok && isNumber
}

// plainDecimal rewrites a number with a point and without separators.
func plainDecimal(s string, decimal byte, exponent string) (plain string, seen Evidence, ok bool) {
	sign := ""
	if s != "" && (s[0] == '-' || s[0] == '+') {
		sign, s = s[:1], s[1:]
	}
	if at := strings.IndexAny(s, "eE"); at >= 0 {
		s, exponent, decimal = s[:at], s[at:], 0 // nobody separates thousands here
	}
	whole, fraction, seen := splitAtMark(s, decimal)
	if whole, ok = ungroup(whole); !ok || !digits(fraction) || strings.HasSuffix(s, ",") {
		return "", 0, false
	}
	return sign + whole + "." + fraction + exponent, seen, true
}

// splitAtMark finds the decimal mark of an unsigned number.
func splitAtMark(s string, decimal byte) (whole, fraction string, seen Evidence) {
	at := strings.LastIndexAny(s, ".,")
	if at < 0 {
		return s, "", 0
	}
	sure, maybe, other := PointSure, PointMaybe, CommaSure
	if s[at] == ',' {
		sure, maybe, other = CommaSure, CommaMaybe, PointSure
	}
	_, thousands := ungroup(s)
	switch {
	case !thousands:
		return s[:at], s[at+1:], sure
	case strings.IndexByte(s, s[at]) < at, decimal != 0 && decimal != s[at]:
		return s, "", other
	}
	return s[:at], s[at+1:], maybe
}

// ungroup removes one kind of separator from between groups of three digits.
func ungroup(s string) (string, bool) {
	at := strings.IndexAny(s, ".,_")
	if at < 0 {
		return s, digits(s)
	}
	groups := strings.Split(s, s[at:at+1])
	for _, g := range groups[1:] {
		if len(g) != 3 {
			return "", false
		}
	}
	s = strings.Join(groups, "")
	return s, at >= 1 && at <= 3 && s[0] != '0' && digits(s)
}

func digits(s string) bool { return strings.Trim(s, "0123456789") == "" }

// Plain reads a number as programs write it. One too large is infinite.
func Plain(s string) (float64, bool) {
	if strings.Trim(s, "0123456789+-.eE") != "" { // Go would take 0x1p2, 1_0 and inf
		return 0, false
	}
	value, err := strconv.ParseFloat(s, 64)
	return value, err == nil || !Finite(value)
}

// Finite reports whether a is a number and not infinite.
func Finite(a float64) bool { return math.Abs(a) <= math.MaxFloat64 }

// Pair splits a cell that holds both players' payoffs, such as (1, −1). It is sure
// if the cell could not be one number as well.
func Pair(cell string) (first, second string, sure, ok bool) {
	const longest = 200
	if len(cell) > longest || !strings.ContainsAny(cell, ",;|，") {
		return "", "", false, false
	}
	inner := cell
	for _, brackets := range [][2]string{{"(", ")"}, {"[", "]"}, {"{", "}"}, {"<", ">"}, {"（", "）"}} {
		if rest, opens := strings.CutPrefix(cell, brackets[0]); opens && strings.HasSuffix(rest, brackets[1]) {
			inner = strings.TrimSuffix(rest, brackets[1])
		}
	}
	for _, separator := range []string{";", "|", ", ", ",", "，"} {
		if strings.Count(inner, separator) != 1 {
			continue
		}
		first, second, _ = strings.Cut(inner, separator)
		first, second = strings.TrimSpace(first), strings.TrimSpace(second)
		_, _, isFirst := Parse(first, 0)
		_, _, isSecond := Parse(second, 0)
		_, _, isOne := Parse(cell, 0)
		return first, second, !isOne, isFirst && isSecond
	}
	return "", "", false, false
}
