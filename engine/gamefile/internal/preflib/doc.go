// Package preflib reads ballots in PrefLib's formats soc, soi, toc and toi, as a match for each pair on a ballot.
package preflib
