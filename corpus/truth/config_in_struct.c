// options: -n 4
// verdict: verified|bounded
#include <mpi.h>
#include <stdio.h>
#include <string.h>
typedef struct { int steps, rank; } Settings;
static void keyval(char *line, char **key, char **val) {
    char *p = strchr(line, '=');
    *key = line; *val = line;
    if (p) { *p = 0; *val = p + 1; }
}
static void read_settings(Settings *s) {
    char line[1024], *key, *val;
    FILE *f = fopen("input.nml", "r");
    if (!f) MPI_Abort(MPI_COMM_WORLD, 1);
    while (fgets(line, 1024, f) == line) {
        keyval(line, &key, &val);
        if (strcmp(key, "steps") == 0) sscanf(val, "%d", &s->steps);
    }
    fclose(f);
}
int main(int argc, char **argv) {
    Settings H = {10, 0};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &H.rank);
    read_settings(&H);
    for (int s = 0; s < H.steps; s++) MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
