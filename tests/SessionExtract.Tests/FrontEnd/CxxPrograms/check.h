// A check that fails, or that cannot be decided, leaves a send whose tag is its line.
#include <mpi.h>
#define CHECK(...) ((__VA_ARGS__) ? (void)0 : (void)MPI_Send(0, 0, MPI_INT, 0, __LINE__, MPI_COMM_WORLD))

// Each digit is an event, in order.
static long trace;
static void note(int digit) { trace = trace * 10 + digit; }
static long taken() { long all = trace; trace = 0; return all; }

static void run();
int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    run();
    MPI_Finalize();
}
