// Each rank tests its own clock round a collective write.
// options: -n 4
// verdict: error
#include <mpi.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    MPI_File file;
    char block[16] = {0};
    MPI_File_open(MPI_COMM_WORLD, "out", MPI_MODE_CREATE | MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
    double start = MPI_Wtime();
    do MPI_File_write_all(file, block, 16, MPI_CHAR, MPI_STATUS_IGNORE); // expect: collective-mismatch|deadlock
    while (MPI_Wtime() - start < 1.0);
    MPI_File_close(&file);
    MPI_Finalize();
    return 0;
}
