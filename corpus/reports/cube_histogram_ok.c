// options: -n 6
// verdict: verified|bounded

#include <mpi.h>
#include <stdio.h>

#define BINS 8
#define WORLD MPI_COMM_WORLD

static void add_bins(long *to, const long *from)
{
	for (int b = 0; b < BINS; b++)
		to[b] += from[b];
}

int main(int argc, char **argv)
{
	long hist[BINS] = {0}, other[BINS];
	int id, p;

	MPI_Init(&argc, &argv);
	MPI_Comm_rank(WORLD, &id);
	MPI_Comm_size(WORLD, &p);

	for (int k = 0; k < 40; k++)
		hist[(k * 7 + id) % BINS]++;

	int cube = 1;
	while (cube * 2 <= p)
		cube *= 2;

	if (id >= cube) {
		MPI_Send(hist, BINS, MPI_LONG, id - cube, 0, WORLD);
		MPI_Recv(hist, BINS, MPI_LONG, id - cube, 2, WORLD, MPI_STATUS_IGNORE);
	} else {
		if (id + cube < p) {
			MPI_Recv(other, BINS, MPI_LONG, id + cube, 0, WORLD, MPI_STATUS_IGNORE);
			add_bins(hist, other);
		}
		for (int bit = 1; bit < cube; bit <<= 1) {
			int mate = id ^ bit;
			MPI_Sendrecv(hist, BINS, MPI_LONG, mate, 1, other, BINS, MPI_LONG, mate, 1,
				     WORLD, MPI_STATUS_IGNORE);
			add_bins(hist, other);
		}
		if (id + cube < p)
			MPI_Send(hist, BINS, MPI_LONG, id + cube, 2, WORLD);
	}

	printf("rank %d: first bin holds %ld\n", id, hist[0]);
	MPI_Finalize();
	return 0;
}
