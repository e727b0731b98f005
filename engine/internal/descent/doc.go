// Package descent holds the methods that descend on the duality gap: dgfast's
// own, and those of Fasoulakis, Markakis, Roussakis and Santorinaios as they
// published them.
//
// They share their parts. Each iteration picks some of the opponent's best
// responses, solves an LP for the direction that does best against those, and
// steps towards it. They differ in which responses they pick and how far they
// step.
package descent
