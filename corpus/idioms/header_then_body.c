// Rank 0 writes a header alone between the collective calls on a file.
// options: -n 8
// verdict: verified
#include <mpi.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    MPI_File file;
    int value = me;
    MPI_File_open(MPI_COMM_WORLD, "out", MPI_MODE_CREATE | MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
    if (me == 0) MPI_File_write(file, &np, 1, MPI_INT, MPI_STATUS_IGNORE);
    MPI_File_write_at_all(file, 4 + 4 * me, &value, 1, MPI_INT, MPI_STATUS_IGNORE);
    MPI_File_close(&file);
    MPI_Finalize();
    return 0;
}
