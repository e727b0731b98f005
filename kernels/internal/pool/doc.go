// Package pool shares tasks among threads.
package pool
