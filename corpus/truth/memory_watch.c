// options: -n 4
// verdict: error|inconclusive
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long resident_pages(void)
{
    long total = 0, resident = 0;
    FILE *f = fopen("/proc/self/statm", "r");
    if (!f) return 0;
    if (fscanf(f, "%ld %ld", &total, &resident) != 2) resident = 0;
    fclose(f);
    return resident;
}
int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    size_t bytes = rank == 0 ? 200u << 20 : 1u << 20;
    char *work = malloc(bytes);
    memset(work, 1, bytes);
    long pages = resident_pages(), most;
    if (pages > 40000) MPI_Allreduce(&pages, &most, 1, MPI_LONG, MPI_MAX, MPI_COMM_WORLD); // expect: collective-mismatch
    printf("%d\n", work[bytes / 2]);
    free(work);
    MPI_Finalize();
    return 0;
}
