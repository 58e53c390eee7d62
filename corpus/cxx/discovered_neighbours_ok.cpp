// Each rank learns from wildcards who needs its cells. Only a run on exact values follows that.
// options: -n 3
// verdict: bounded
#include <map>
#include <mpi.h>
#include <set>
#include <vector>

int main(int argc, char **argv)
{
    int rank, size, started = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    std::map<int, std::set<int>> needed;
    for (int v = rank; v < 30; v += size)
        for (int w : {(v * 7 + 1) % 30, (v * 11 + 3) % 30})
            if (w % size != rank) needed[w % size].insert(w);
    std::vector<int> asks(size), askers(size);
    for (auto &[owner, cells] : needed) asks[owner] = 1;
    MPI_Allreduce(asks.data(), askers.data(), size, MPI_INT, MPI_SUM, MPI_COMM_WORLD);

    std::vector<std::vector<int>> lists(size);
    std::vector<MPI_Request> requests(2 * size);
    for (auto &[owner, cells] : needed) {
        lists[owner].assign(cells.begin(), cells.end());
        MPI_Isend(lists[owner].data(), cells.size(), MPI_INT, owner, 1, MPI_COMM_WORLD, &requests[started++]);
    }
    std::map<int, std::vector<int>> given;
    for (int i = 0; i < askers[rank]; i++) {
        MPI_Status status;
        int count;
        MPI_Probe(MPI_ANY_SOURCE, 1, MPI_COMM_WORLD, &status);
        MPI_Get_count(&status, MPI_INT, &count);
        auto &list = given[status.MPI_SOURCE];
        list.resize(count);
        MPI_Recv(list.data(), count, MPI_INT, status.MPI_SOURCE, 1, MPI_COMM_WORLD, &status);
    }
    for (auto &[asker, list] : given)
        MPI_Isend(list.data(), list.size(), MPI_INT, asker, 2, MPI_COMM_WORLD, &requests[started++]);
    for (auto &[owner, cells] : needed) {
        std::vector<int> in(cells.size());
        MPI_Recv(in.data(), in.size(), MPI_INT, owner, 2, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Waitall(started, requests.data(), MPI_STATUSES_IGNORE);
    MPI_Finalize();
}
