// METIS, kept apart from the state of the process.
//
// METIS draws from rand() after srand(). When malloc fails it raises SIGABRT, and METIS_NodeND catches that by
// replacing the process's handlers of SIGABRT and SIGTERM. A SIGTERM for another thread then jumps to nowhere, and the
// handlers come back without the flags that Go needs. So within the calls below, METIS's own imports of those four
// functions work on state that belongs to the call. Any other user of METIS in the process still gets the C library's.
#ifndef DGFAST_METIS_CALLS_H
#define DGFAST_METIS_CALLS_H

#include <metis.h>
#include <stdbool.h>

// Must be called once, before the others. If it returns false they use the process's state, and must not overlap.
bool dg_metis_isolate(void);

// These return METIS's status.
int dg_metis_separate(idx_t n, idx_t *start, idx_t *index, idx_t *weight, idx_t *side);
int dg_metis_dissect(idx_t n, idx_t *start, idx_t *index, idx_t *weight, idx_t *order, idx_t *place);

#endif
