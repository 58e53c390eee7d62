// The clock of a time loop lies in one object with many requests, and its step is computed from a mesh.
// options: -n 4
// verdict: verified
#include <mpi.h>
#include <vector>

struct Domain {
    MPI_Request requests[60];
    std::vector<double> x, width;
    double time = 0, step = 0;
    int cycle = 0;
};

static void exchange(Domain &domain)
{
    for (MPI_Request &request : domain.requests)
        request = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &domain.requests[0]);
    MPI_Wait(&domain.requests[0], MPI_STATUS_IGNORE);
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    Domain *domain = new Domain;
    domain->x.resize(101);
    domain->width.resize(100);
    for (int i = 0; i <= 100; i++)
        domain->x[i] = (100 * rank + i) / 128.0;
    for (int i = 0; i < 100; i++)
        domain->width[i] = domain->x[i + 1] - domain->x[i];
    domain->step = domain->width[0] / 10;
    while (domain->time < 1 && domain->cycle < 3) {
        exchange(*domain);
        domain->time += domain->step;
        domain->cycle++;
    }
    delete domain;
    MPI_Finalize();
}
