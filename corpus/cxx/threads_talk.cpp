// Two threads pass a value from rank 0 to rank 1, each under a tag of its own.
// options: -n 2
// verdict: verified|bounded
#include <mpi.h>
#include <thread>
#include <vector>

int main()
{
    int provided, rank;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    std::vector<int> values(2, rank);
    std::vector<std::thread> workers;
    for (int tag = 0; tag < 2; tag++)
        workers.emplace_back([&values, rank, tag] {
            if (rank == 0)
                MPI_Send(&values[tag], 1, MPI_INT, 1, tag, MPI_COMM_WORLD);
            else if (rank == 1)
                MPI_Recv(&values[tag], 1, MPI_INT, 0, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        });
    for (std::thread &worker : workers)
        worker.join();
    MPI_Finalize();
}
