// options: -n 4
// verdict: verified|bounded
#include <mpi.h>
#include <stddef.h>
void *xmalloc(size_t size);
typedef struct { MPI_Comm comm; } Context;
int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    Context *c = xmalloc(sizeof *c);
    c->comm = MPI_COMM_WORLD;
    MPI_Barrier(c->comm);
    MPI_Finalize();
    return 0;
}
