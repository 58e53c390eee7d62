/* Stands in for mpi.h where one rank runs by itself: each send only prints its tag. */
extern int alone_rank, alone_size;
void alone_send(int tag);
#define MPI_Init(argc, argv) ((void)0)
#define MPI_Finalize() ((void)0)
#define MPI_Comm_rank(comm, rank) (*(rank) = alone_rank)
#define MPI_Comm_size(comm, size) (*(size) = alone_size)
#define MPI_Send(buffer, count, type, peer, tag, comm) alone_send(tag)
