// Each rank looks at its own clock to decide whether there is time for another step.
// options: -n 2
// verdict: error
#include <chrono>
#include <mpi.h>

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    auto start = std::chrono::steady_clock::now();
    for (int step = 0; step < 100; step++) {
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch|deadlock
        if (std::chrono::steady_clock::now() - start > std::chrono::seconds(5)) break;
    }
    MPI_Finalize();
}
