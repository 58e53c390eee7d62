// options: -n 3
// verdict: error|inconclusive
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#include <sys/stat.h>
int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double x = 1, s;
    struct stat st;
    for (int t = 0; t < 50; t++) {
        MPI_Allreduce(&x, &s, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD); // expect: collective-mismatch
        if (rank == 0) { FILE *f = fopen("trace.txt", "a"); fprintf(f, "%d %g\n", t, s); fclose(f); }
        if (stat("trace.txt", &st) == 0 && st.st_size > 100) break;
    }
    MPI_Finalize();
    return 0;
}
