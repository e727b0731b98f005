// Package pool shares tasks among threads, or records them in order to tell what more threads would gain.
package pool
