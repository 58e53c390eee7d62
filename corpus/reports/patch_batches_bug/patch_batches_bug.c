// options: -n 4
// verdict: error

#include <mpi.h>
#include <stdio.h>

#define NPATCH 50
#define BATCH 4

int share_of(int total, int rank, int size);
double advance_patches(int first, int count);

int main(int argc, char **argv)
{
   int rank, size;
   double work = 0.0, all_work, waited = 0.0;

   MPI_Init(&argc, &argv);
   MPI_Comm_rank(MPI_COMM_WORLD, &rank);
   MPI_Comm_size(MPI_COMM_WORLD, &size);

   int mine = share_of(NPATCH, rank, size);

   for (int first = 0; first < mine; first += BATCH)
   {
      int count = mine - first < BATCH ? mine - first : BATCH;
      work += advance_patches(first, count);

      double t = MPI_Wtime();
      MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch|deadlock
      waited += MPI_Wtime() - t;
   }

   MPI_Reduce(&work, &all_work, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
   if (rank == 0)
      printf("work %.1f, idle %.4f s\n", all_work, waited);

   MPI_Finalize();
   return 0;
}
