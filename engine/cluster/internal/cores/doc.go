// Package cores divides among a machine's ranks the cores that their job may use.
package cores
