// Headers that we have no version of cost nothing while they are not used.
// options: -n 2
// verdict: verified
#include <forward_list>
#include <mpi.h>
#include <regex>
#include <vector>

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    std::vector<MPI_Request> requests;
    for (int i = 0; i < 2; i++) MPI_Ibarrier(MPI_COMM_WORLD, &requests.emplace_back());
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    MPI_Finalize();
}
