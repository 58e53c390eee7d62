/* Included ahead of each program, which thus runs on some of the job's processes and cannot end the job. */
#include <mpi.h>
#include <stdlib.h>

extern MPI_Comm logged_world;
void logged_exit(int status) __attribute__((noreturn));
#undef MPI_COMM_WORLD
#define MPI_COMM_WORLD logged_world
#define exit logged_exit
