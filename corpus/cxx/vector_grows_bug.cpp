// Each value is sent from a vector that goes on growing.
// options: -n 3
// verdict: error
#include <mpi.h>
#include <vector>

int main(int argc, char **argv)
{
    int rank, size, value;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (rank == 0) {
        std::vector<int> values;
        std::vector<MPI_Request> requests;
        for (int peer = 1; peer < size; peer++) {
            values.push_back(peer * peer); // expect: buffer-race
            requests.emplace_back();
            MPI_Isend(&values.back(), 1, MPI_INT, peer, 0, MPI_COMM_WORLD, &requests.back());
        }
        MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    } else
        MPI_Recv(&value, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
}
