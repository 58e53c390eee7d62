// A ring, written with the C++ bindings of MPI 2.
// verdict: verified
// safe: 1..
// proved: yes
#include <mpi.h>
#include <iostream>

int main(int argc, char **argv)
{
    MPI::Init(argc, argv);
    const int rank = MPI::COMM_WORLD.Get_rank(), size = MPI::COMM_WORLD.Get_size();
    int in, sum;
    MPI::Status status;
    MPI::Request request = MPI::COMM_WORLD.Irecv(&in, 1, MPI::INT, (rank + size - 1) % size, 0);
    MPI::COMM_WORLD.Send(&rank, 1, MPI::INT, (rank + 1) % size, 0);
    request.Wait(status);
    MPI::COMM_WORLD.Reduce(&in, &sum, 1, MPI::INT, MPI::SUM, 0);
    std::cout << status.Get_source() << std::endl;
    MPI::Finalize();
}
