// The bytes of a string object are a pointer, not its text. What lies before it may be sent.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <string>

struct Record { long id; std::string name; };

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    Record record{1, "a name that is too long to fit inside"}; // expect: invalid-pointer
    MPI_Bcast(&record, sizeof record.id, MPI_BYTE, 0, MPI_COMM_WORLD);
    MPI_Bcast(&record, sizeof record, MPI_BYTE, 0, MPI_COMM_WORLD); // expect: buffer-type
    MPI_Finalize();
}
