//go:build mpi

#include "collectives.h"

#include <mpi.h>
#include <sched.h>
#include <time.h>

static MPI_Comm machine;

dg_world dg_start(void) {
  dg_world w = {0};
  int provided;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
  w.usable = provided >= MPI_THREAD_SERIALIZED;
  MPI_Comm_rank(MPI_COMM_WORLD, &w.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &w.ranks);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &w.neighbours);
  return w;
}

void dg_finish(void) {
  MPI_Comm_free(&machine);
  MPI_Finalize();
}

void dg_meet_neighbours(void *own, void *all, int count) { MPI_Allgather(own, count, MPI_BYTE, all, count, MPI_BYTE, machine); }

// Each sleep is a small share of the wait so far, which bounds the time that is lost.
static void await(MPI_Request *request) {
  const double began = MPI_Wtime(), spin = 2e-3, share = 0.02, longest = 5e-3;
  for (int done = 0; MPI_Test(request, &done, MPI_STATUS_IGNORE), !done;) {
    const double waited = MPI_Wtime() - began;
    if (waited < spin) {
      sched_yield();
    } else {
      nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * (share * waited < longest ? share * waited : longest))}, NULL);
    }
  }
}

void dg_announce(void *bytes, int count) {
  MPI_Request request;
  MPI_Ibcast(bytes, count, MPI_BYTE, 0, MPI_COMM_WORLD, &request);
  await(&request);
}

void dg_confer(void *own, void *all, int count) {
  MPI_Request request;
  MPI_Iallgather(own, count, MPI_BYTE, all, count, MPI_BYTE, MPI_COMM_WORLD, &request);
  await(&request);
}

void dg_broadcast(void *bytes, int count) { MPI_Bcast(bytes, count, MPI_BYTE, 0, MPI_COMM_WORLD); }

void dg_scatter(int rank, void *all, int *counts, int *offsets) {
  MPI_Scatterv(all, counts, offsets, MPI_BYTE, rank ? all : MPI_IN_PLACE, counts[rank], MPI_BYTE, 0, MPI_COMM_WORLD);
}

void dg_gather(int rank, void *all, int *counts, int *offsets) {
  MPI_Gatherv(rank ? all : MPI_IN_PLACE, counts[rank], MPI_BYTE, all, counts, offsets, MPI_BYTE, 0, MPI_COMM_WORLD);
}

void dg_sum(int rank, double *values, int count) {
  MPI_Reduce(rank ? values : MPI_IN_PLACE, rank ? NULL : values, count, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}
