// Package pages asks the system for the memory of large arrays, and gives it back.
package pages
