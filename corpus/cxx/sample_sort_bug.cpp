// The counts of a sample sort depend on the data, and the receiver has room only for an even share.
// options: -n 4
// verdict: error
#include <algorithm>
#include <mpi.h>
#include <numeric>
#include <random>
#include <vector>

int main(int argc, char **argv)
{
    const int share = 40;
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    std::mt19937 draw(rank);
    std::vector<int> keys(share), sorted(share), sent(size), sent_at(size), got(size), got_at(size);
    for (int &key : keys) sent[(key = draw() % 1000) * size / 1000]++;
    std::sort(keys.begin(), keys.end());
    MPI_Alltoall(sent.data(), 1, MPI_INT, got.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::exclusive_scan(sent.begin(), sent.end(), sent_at.begin(), 0);
    std::exclusive_scan(got.begin(), got.end(), got_at.begin(), 0);
    MPI_Alltoallv(keys.data(), sent.data(), sent_at.data(), MPI_INT, // expect: buffer-overflow
        sorted.data(), got.data(), got_at.data(), MPI_INT, MPI_COMM_WORLD);
    MPI_Finalize();
}
