// Package efg reads Gambit's extensive form, a node at a time.
package efg
