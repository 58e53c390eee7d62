/* Included ahead of each program, which thus runs on some of the job's processes and cannot end the job. */
#include <mpi.h>
#include <stdlib.h>

extern MPI_Comm logged_world;
void logged_exit(int status) __attribute__((noreturn));
#undef MPI_COMM_WORLD
#define MPI_COMM_WORLD logged_world
/* MPICH would take a stray -1 or -2 for one of these. */
#undef MPI_PROC_NULL
#undef MPI_ANY_SOURCE
#define MPI_PROC_NULL (-1001)
#define MPI_ANY_SOURCE (-1002)
#define exit logged_exit
