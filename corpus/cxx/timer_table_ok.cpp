// Each entry of a map is reduced from where it lies.
// options: -n 3
// verdict: verified
#include <map>
#include <mpi.h>
#include <string>

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    std::map<std::string, double> timers{{"solve", MPI_Wtime()}, {"write", MPI_Wtime()}};
    for (const auto &[name, seconds] : timers) {
        double longest;
        MPI_Reduce(&seconds, &longest, 1, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    }
    MPI_Finalize();
}
