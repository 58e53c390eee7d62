// options: -n 7
// verdict: error

#include <stdio.h>
#include <mpi.h>

#define NBUNDLES 5
enum { TAG_JOB = 1, TAG_RESULT, TAG_STOP };

static double fit(int bundle) { return 1.0 / (bundle + 1); }

static void coordinator(int nprocs)
{
    int next = 0, busy = 0;
    double value, sum = 0.0;
    MPI_Status st;

    for (int w = 1; w < nprocs && next < NBUNDLES; w++) {
        MPI_Send(&next, 1, MPI_INT, w, TAG_JOB, MPI_COMM_WORLD);
        next++;
        busy++;
    }
    while (busy > 0) {
        MPI_Recv(&value, 1, MPI_DOUBLE, MPI_ANY_SOURCE, TAG_RESULT, MPI_COMM_WORLD, &st);
        sum += value;
        if (next < NBUNDLES) {
            MPI_Send(&next, 1, MPI_INT, st.MPI_SOURCE, TAG_JOB, MPI_COMM_WORLD);
            next++;
        } else {
            MPI_Send(&next, 1, MPI_INT, st.MPI_SOURCE, TAG_STOP, MPI_COMM_WORLD);
            busy--;
        }
    }
    printf("%d bundles fitted, sum %f\n", next, sum);
}

static void worker(void)
{
    for (;;) {
        int bundle;
        MPI_Status st;
        MPI_Recv(&bundle, 1, MPI_INT, 0, MPI_ANY_TAG, MPI_COMM_WORLD, &st); // expect: deadlock
        if (st.MPI_TAG == TAG_STOP)
            return;
        double value = fit(bundle);
        MPI_Send(&value, 1, MPI_DOUBLE, 0, TAG_RESULT, MPI_COMM_WORLD);
    }
}

int main(int argc, char **argv)
{
    int rank, nprocs;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &nprocs);
    if (rank == 0)
        coordinator(nprocs);
    else
        worker();
    MPI_Finalize();
    return 0;
}
