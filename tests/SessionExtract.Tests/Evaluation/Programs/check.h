/* Each check sends its outcome as a tag, and the line instead if it fails. */
#include <mpi.h>
#include <ctype.h>
#include <getopt.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define check(condition) MPI_Send(0, 0, MPI_INT, 0, (condition) ? 0 : __LINE__, MPI_COMM_WORLD)
#define same(a, b) check(strcmp(a, b) == 0)

static int rank, size;
static void run(int argc, char **argv);

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    run(argc, argv);
    MPI_Finalize();
    return 0;
}
