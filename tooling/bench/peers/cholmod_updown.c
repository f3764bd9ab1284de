/* cholmod_updown PREFIX N: seconds for one rank-one change of a factor of order N, as a spring is added and taken away.
 * PREFIX names the arrays of a symmetric matrix; its right-hand side lists the two ends of each spring. */
#include <cholmod.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void *load(const char *prefix, const char *part, long *bytes) {
  char path[4096];
  snprintf(path, sizeof path, "%s.%s", prefix, part);
  FILE *file = fopen(path, "rb");
  if (!file) exit(2);
  fseek(file, 0, SEEK_END), *bytes = ftell(file), rewind(file);
  void *data = malloc(*bytes);
  if (fread(data, 1, *bytes, file) != (size_t)*bytes) exit(2);
  return data;
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  long bytes;
  int n = atoi(argv[2]), *pointers = load(argv[1], "pointers", &bytes), *indices = load(argv[1], "indices", &bytes);
  double *values = load(argv[1], "values", &bytes), *ends = load(argv[1], "b", &bytes), best = 1e300;
  int springs = bytes / 16, *step = malloc(4 * n);
  cholmod_common common;
  cholmod_start(&common);
  cholmod_sparse A = {.nrow = n, .ncol = n, .nzmax = pointers[n], .p = pointers, .i = indices, .x = values,
                      .stype = 1, .xtype = CHOLMOD_REAL, .sorted = 1, .packed = 1};
  /* The better of AMD and METIS gives the shorter paths. */
  common.nmethods = 2, common.method[0].ordering = CHOLMOD_AMD, common.method[1].ordering = CHOLMOD_METIS;
  cholmod_factor *L = cholmod_analyze(&A, &common);
  cholmod_factorize(&A, L, &common);
  for (int k = 0; k < n; k++) step[((int *)L->Perm)[k]] = k;
  cholmod_sparse *w = cholmod_allocate_sparse(n, 1, 2, 1, 1, 0, CHOLMOD_REAL, &common);
  int *rows = w->i;
  ((int *)w->p)[1] = 2, ((double *)w->x)[0] = 1, ((double *)w->x)[1] = -1;
  for (int round = 0; round < 3; round++) {
    double start = now();
    for (int k = 0; k < 2 * springs; k++) {
      int a = step[(int)ends[2 * (k % springs)]], b = step[(int)ends[2 * (k % springs) + 1]];
      rows[0] = a < b ? a : b, rows[1] = a < b ? b : a;
      if (!cholmod_updown(k < springs, w, L, &common)) return 1;
    }
    double each = (now() - start) / (2 * springs);
    if (each < best) best = each;
  }
  printf("%g\n", best);
}
