// Ranks register their fields in different orders, and broadcast them in the order of their names.
// options: -n 2
// verdict: verified
#include <mpi.h>
#include <string>
#include <map>
#include <vector>

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    std::map<std::string, std::vector<double>> fields;
    if (rank == 0)
        fields["velocity"].resize(30);
    fields["pressure"].resize(10);
    fields["velocity"].resize(30);
    for (auto &[name, values] : fields)
        MPI_Bcast(values.data(), values.size(), MPI_DOUBLE, 0, MPI_COMM_WORLD);
    MPI_Finalize();
}
