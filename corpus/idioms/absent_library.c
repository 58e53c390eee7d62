// options: -n 4
// verdict: verified
// safe: 1..
#include "dice/dice.h"
#include <mpi.h>

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    dice_state *dice = dice_new(DICE_FAIR);
    int roll = dice_roll(dice), best;
    MPI_Reduce(&roll, &best, 1, MPI_INT, MPI_MAX, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
