// options: -n 4
// verdict: verified
#include <mpi.h>
#include <gsl/gsl_rng.h>
int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
#ifdef PMGRID
    MPI_Barrier(MPI_COMM_WORLD);
#endif
#ifdef HAVE_HDF5
    MPI_Barrier(MPI_COMM_WORLD);
#endif
#ifdef MAKEGLASS
    MPI_Barrier(MPI_COMM_WORLD);
#endif
    MPI_Finalize();
    return 0;
}
