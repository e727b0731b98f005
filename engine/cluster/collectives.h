// The MPI calls that the package needs, on MPI_COMM_WORLD with rank 0 as the root. MPI ends the
// job on any error of its own.
#ifndef DGFAST_COLLECTIVES_H
#define DGFAST_COLLECTIVES_H

typedef struct {
  int rank, ranks;
  int neighbours;  // on this machine, this rank included
  int usable;      // any thread may call, one at a time
} dg_world;

dg_world dg_start(void);
void dg_finish(void);

// This one is among the neighbours only, and gives each of them the bytes of all.
void dg_meet_neighbours(void *own, void *all, int count);

// These two sleep while they wait, since another rank may need the core for long.
void dg_announce(void *bytes, int count);
void dg_confer(void *own, void *all, int count);

void dg_broadcast(void *bytes, int count);
// On the root, the own part stays where it is, at the start of all.
void dg_scatter(int rank, void *all, int *counts, int *offsets);
void dg_gather(int rank, void *all, int *counts, int *offsets);
void dg_sum(int rank, double *values, int count);

#endif
