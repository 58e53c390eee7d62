// A singleton frees its communicator after main has returned.
// options: -n 2
// verdict: error
#include <mpi.h>

class Team {
public:
    static Team &instance() { static Team team; return team; }
    void meet() const { MPI_Barrier(comm_); }

private:
    Team() { MPI_Comm_dup(MPI_COMM_WORLD, &comm_); } // expect: resource-leak
    ~Team() { MPI_Comm_free(&comm_); } // expect: call-order
    MPI_Comm comm_;
};

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    Team::instance().meet();
    MPI_Finalize();
}
