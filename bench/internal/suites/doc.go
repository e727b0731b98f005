// Package suites holds the named experiments, and the claims that each of them tests.
package suites
