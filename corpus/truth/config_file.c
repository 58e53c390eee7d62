// options: -n 4
// verdict: verified|bounded
#include <mpi.h>
#include <stdio.h>
#include <string.h>
static void keyval(char *line, char **key, char **val) {
    char *p = strchr(line, '=');
    *key = line; *val = line;
    if (p) { *p = 0; *val = p + 1; }
}
int main(int argc, char **argv) {
    char line[1024], *key, *val;
    int steps = 10;
    double tend = 1, t = 0;
    MPI_Init(&argc, &argv);
    FILE *f = fopen("input.nml", "r");
    if (!f) MPI_Abort(MPI_COMM_WORLD, 1);
    while (fgets(line, 1024, f) == line) {
        keyval(line, &key, &val);
        if (strcmp(key, "steps") == 0) { sscanf(val, "%d", &steps); continue; }
        if (strcmp(key, "tend") == 0) { sscanf(val, "%lf", &tend); continue; }
    }
    fclose(f);
    for (int s = 0; s < steps && t < tend; s++) { MPI_Barrier(MPI_COMM_WORLD); t += 0.1; }
    MPI_Finalize();
    return 0;
}
