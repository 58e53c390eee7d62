// The sides come from options, and only their product is tested. The proof has to assume that they are positive.
// options: -n 4
// verdict: bounded
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size, nx = 1, ny = 1, nz = 1;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    for (int i = 1; i < argc; i++) {
        if (argv[i][0] == 'x')
            nx = atoi(argv[i] + 1);
        if (argv[i][0] == 'y')
            ny = atoi(argv[i] + 1);
        if (argv[i][0] == 'z')
            nz = atoi(argv[i] + 1);
    }
    if (nx * ny * nz != size)
        MPI_Abort(MPI_COMM_WORLD, 1);
    int x = rank % nx, y = rank / nx % ny, z = rank / nx / ny;
    int up = x + nx * (y + ny * ((z + 1) % nz)), down = x + nx * (y + ny * ((z + nz - 1) % nz));
    double face = 0, halo;
    MPI_Sendrecv(&face, 1, MPI_DOUBLE, up, 0, &halo, 1, MPI_DOUBLE, down, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
