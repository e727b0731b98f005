// Package tables writes Markdown tables, and the verdicts on claims.
package tables
