// Ranks register their fields in different orders, and broadcast them as the table yields them.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <string>
#include <unordered_map>
#include <vector>

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    std::unordered_map<std::string, std::vector<double>> fields;
    if (rank == 0)
        fields["velocity"].resize(30);
    fields["pressure"].resize(10);
    fields["velocity"].resize(30);
    for (auto &[name, values] : fields)
        MPI_Bcast(values.data(), values.size(), MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
}
