// options: -n 3
// verdict: verified|bounded

#include <mpi.h>
#include <stdio.h>

#define NTHREADS 4
#define OFFSET_TAG 300

static void report_offsets (int task)
{
	int offsets[NTHREADS];
	int t;

	for (t = 0; t < NTHREADS; t++)
		offsets[t] = 5 * t - 3 * task;
	MPI_Send (offsets, NTHREADS, MPI_INT, 0, OFFSET_TAG, MPI_COMM_WORLD);
}

static void print_offsets (int ntasks)
{
	int offsets[NTHREADS];
	MPI_Status s;
	int task;

	for (task = 1; task < ntasks; task++)
	{
		MPI_Recv (offsets, NTHREADS, MPI_INT, task, OFFSET_TAG, MPI_COMM_WORLD, &s);
		printf ("task %d starts at %lld\n", task, (long long) offsets[0]);
	}
}

int main (int argc, char *argv[])
{
	int task, ntasks;

	MPI_Init (&argc, &argv);
	MPI_Comm_rank (MPI_COMM_WORLD, &task);
	MPI_Comm_size (MPI_COMM_WORLD, &ntasks);

	if (task == 0)
		print_offsets (ntasks);
	else
		report_offsets (task);

	MPI_Finalize ();
	return 0;
}
