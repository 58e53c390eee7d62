// A growing vector copies its elements, and each copy frees the communicator.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <vector>

struct Level {
    MPI_Comm comm;
    explicit Level(MPI_Comm parent) { MPI_Comm_dup(parent, &comm); }
    ~Level() { MPI_Comm_free(&comm); }
};

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    {
        std::vector<Level> levels;
        levels.emplace_back(MPI_COMM_WORLD);
        levels.emplace_back(MPI_COMM_WORLD);
        for (Level &level : levels)
            MPI_Barrier(level.comm); // expect: invalid-argument
    }
    MPI_Finalize();
}
