// Times the phases of an assembly and reports the slowest rank.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

class Section {
public:
    Section(std::string name, MPI_Comm comm) : name_(std::move(name)), comm_(comm), start_(MPI_Wtime()) {}
    Section(const Section &) = delete;
    ~Section()
    {
        double spent = MPI_Wtime() - start_, slowest;
        int rank;
        MPI_Comm_rank(comm_, &rank);
        MPI_Reduce(&spent, &slowest, 1, MPI_DOUBLE, MPI_MAX, 0, comm_);
        MPI_Barrier(comm_);
        if (rank == 0)
            std::cout << name_ << ": " << slowest << " s\n";
    }

private:
    std::string name_;
    MPI_Comm comm_;
    double start_;
};

static double assemble(const std::vector<double> &volumes, MPI_Comm comm)
{
    Section section("assembly", comm);
    double part = 0, total;
    for (double volume : volumes) {
        if (volume <= 0)
            throw std::domain_error("inverted cell");
        part += volume;
    }
    MPI_Allreduce(&part, &total, 1, MPI_DOUBLE, MPI_SUM, comm); // expect: collective-mismatch
    return total;
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    try {
        std::vector<double> volumes(10, 1.0);
        volumes.back() -= (argc > 1 ? std::stod(argv[1]) : 0.0) * rank;
        double total = assemble(volumes, MPI_COMM_WORLD);
        if (rank == 0)
            std::cout << "volume " << total << '\n';
    } catch (const std::exception &problem) {
        std::cerr << "rank " << rank << ": " << problem.what() << std::endl;
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    MPI_Finalize();
}
