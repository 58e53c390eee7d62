// Prepares the output folder, then writes one receiver file per rank.
// options: -n 2
// verdict: error|inconclusive
#include <mpi.h>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <utility>

namespace fs = std::filesystem;

class Output {
public:
    Output(fs::path folder, MPI_Comm comm) : folder_(std::move(folder)), comm_(comm)
    {
        MPI_Comm_rank(comm_, &rank_);
        if (!fs::exists(folder_)) {
            if (rank_ == 0)
                fs::create_directories(folder_);
            MPI_Barrier(comm_); // expect: collective-mismatch
        }
    }

    void write(double amplitude) const
    {
        std::ofstream(folder_ / ("receiver-" + std::to_string(rank_) + ".dat")) << amplitude << '\n';
        double peak;
        MPI_Allreduce(&amplitude, &peak, 1, MPI_DOUBLE, MPI_MAX, comm_);
        if (rank_ == 0)
            std::cout << "peak " << peak << '\n';
    }

private:
    fs::path folder_;
    MPI_Comm comm_;
    int rank_ = 0;
};

static double settle(int cells)
{
    double amplitude = 1;
    for (int i = 0; i < cells; i++)
        amplitude = 0.5 * (amplitude + 2 / amplitude);
    return amplitude;
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    double amplitude = settle(1000 + 2000000 * (rank % 4));
    Output output("results", MPI_COMM_WORLD);
    output.write(amplitude);
    MPI_Finalize();
}
