// Package plots draws curves and leaderboards, as SVG or PNG.
package plots
