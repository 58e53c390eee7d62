#include <mpi.h>

int read_mesh_size(void);
void log_message(MPI_Comm comm, const char *text);
void swap(int rank);
