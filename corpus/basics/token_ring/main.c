// options: -n 100
// verdict: verified
// safe: 2..
// proved: yes
// least: 2

#include <stdio.h>
#include <stdlib.h>
#include "team.h"

int main(int argc, char **argv)
{
    struct team *team = malloc(sizeof *team);
    long token = 0;

    MPI_Init(&argc, &argv);
    team_join(team);
    for (int lap = 0; lap < 3; lap++)
        pass_token(team, &token);
    if (team->rank == 0)
        printf("token %ld\n", token);
    free(team);
    MPI_Finalize();
    return 0;
}
