// A recursion that branches six ways is local, and must not cost the proof.
// options: -n 4
// verdict: verified
// safe: 1..
// proved: yes
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

struct seen { int u, v; struct seen *more; };

static int known(struct seen *s, int u, int v) {
  for (; s; s = s->more)
    if (s->u == u && s->v == v) return 1;
  return 0;
}

static struct seen *wet(struct seen *s, const char *map, int w, int u, int v) {
  if (known(s, u, v)) return s;
  struct seen *t = malloc(sizeof *t);
  t->u = u, t->v = v, t->more = s;
  if (u > 0 && map[v * w + u - 1]) t = wet(t, map, w, u - 1, v);
  if (v > 0 && map[v * w + u - w]) t = wet(t, map, w, u, v - 1);
  if (u + 1 < w && map[v * w + u + 1]) t = wet(t, map, w, u + 1, v);
  if (v + 1 < w && map[v * w + u + w]) t = wet(t, map, w, u, v + 1);
  if (u > 0 && v > 0 && map[v * w + u - w - 1]) t = wet(t, map, w, u - 1, v - 1);
  if (u + 1 < w && v + 1 < w && map[v * w + u + w + 1]) t = wet(t, map, w, u + 1, v + 1);
  return t;
}

int main(int argc, char **argv) {
  int me, w = 0, area = 0, most;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  if (me == 0 && (scanf("%d", &w) != 1 || w < 1 || w > 100)) MPI_Abort(MPI_COMM_WORLD, 2);
  MPI_Bcast(&w, 1, MPI_INT, 0, MPI_COMM_WORLD);
  char *map = calloc(w, w);
  if (me == 0)
    for (int c = 0; c < w * w; c++) map[c] = getchar() == '#';
  MPI_Bcast(map, w * w, MPI_CHAR, 0, MPI_COMM_WORLD);
  for (struct seen *s = wet(NULL, map, w, me % w, 0); s; s = s->more) area++;
  MPI_Reduce(&area, &most, 1, MPI_INT, MPI_MAX, 0, MPI_COMM_WORLD);
  MPI_Finalize();
  return 0;
}
