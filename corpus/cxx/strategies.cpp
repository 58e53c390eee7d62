// An argument chooses between two classes that exchange a value in different ways.
// verdict: verified
#include <mpi.h>
#include <memory>
#include <string>

struct Exchange {
    virtual ~Exchange() = default;
    virtual double total(double part) = 0;
};

struct AtOnce : Exchange {
    double total(double part) override
    {
        double sum;
        MPI_Allreduce(&part, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        return sum;
    }
};

struct ThroughRoot : Exchange {
    double total(double part) override
    {
        double sum;
        MPI_Reduce(&part, &sum, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
        MPI_Bcast(&sum, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
        return sum;
    }
};

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    std::unique_ptr<Exchange> exchange;
    if (argc > 1 && std::string(argv[1]) == "root")
        exchange = std::make_unique<ThroughRoot>();
    else
        exchange = std::make_unique<AtOnce>();
    for (int step = 0; step < 10; step++)
        exchange->total(step);
    MPI_Finalize();
}
