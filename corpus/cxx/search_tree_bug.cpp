// A distributed search structure that talks on a private communicator.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <algorithm>
#include <iostream>
#include <utility>
#include <vector>

class DistributedTree {
public:
    DistributedTree(MPI_Comm comm, std::vector<double> points) : points_(std::move(points))
    {
        MPI_Comm_dup(comm, &comm_);
        std::sort(points_.begin(), points_.end());
    }
    ~DistributedTree() { MPI_Comm_free(&comm_); }

    long count_below(double x) const
    {
        long here = std::lower_bound(points_.begin(), points_.end(), x) - points_.begin(), all;
        MPI_Allreduce(&here, &all, 1, MPI_LONG, MPI_SUM, comm_); // expect: invalid-argument
        return all;
    }

private:
    MPI_Comm comm_;
    std::vector<double> points_;
};

template <typename Tree> long count_between(Tree tree, double low, double high)
{
    long upper = tree.count_below(high);
    return upper - tree.count_below(low);
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    {
        DistributedTree tree(MPI_COMM_WORLD, {rank + 0.7, rank + 0.1, rank + 0.4});
        long near = count_between(tree, 0.5, 1.5);
        long left = tree.count_below(2.0);
        if (rank == 0)
            std::cout << near << " near, " << left << " to the left\n";
    }
    MPI_Finalize();
}
