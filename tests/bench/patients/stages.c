/* Times each stage on one patient. Arguments: the anatomy's file, the number of tetrahedra, a file of poses
 * as doubles, and "cholmod" to solve for the weights that way too. Prints a line of JSON for each stage. */
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <suitesparse/cholmod.h>
#include <time.h>

#include "server/patient/trim.h"

static ff_buffer read_file(const char *path) {
  ff_buffer bytes = {0};
  FILE *file = fopen(path, "rb");
  if (!file) exit(2);
  for (size_t got;
       !feof(file) && !ferror(file) && (got = fread(ff_buffer_room(&bytes, 65536), 1, 65536, file));)
    ff_buffer_commit(&bytes, got);
  fclose(file);
  return bytes;
}

static clock_t began;

static void begin_stage(void) {
  malloc_trim(0);
  FILE *peak = fopen("/proc/self/clear_refs", "w");
  if (peak) fputs("5", peak), fclose(peak);
  began = clock();
}

static void end_stage(const char *name, double figure) {
  double seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
  ff_buffer status = read_file("/proc/self/status");
  const char *peak = status.bytes ? strstr(status.bytes, "VmHWM:") : NULL;
  printf("{\"stage\":\"%s\",\"seconds\":%g,\"bytes\":%.0f,\"figure\":%.9g}\n", name, seconds,
         peak ? 1024 * strtod(peak + 6, NULL) : 0, figure);
  ff_buffer_free(&status);
  begin_stage();
}

/* One factorisation, then all the bones. */
static cholmod_dense *solve_directly(const ff_weight_system *system, size_t bones, cholmod_common *common) {
  const ff_matrix *matrix = &system->matrix;
  size_t size = matrix->size;
  cholmod_triplet *entries =
      cholmod_allocate_triplet(size, size, size + matrix->couplings.count, -1, CHOLMOD_REAL, common);
  int *rows = entries->i, *columns = entries->j;
  double *values = entries->x;
  for (uint32_t row = 0; row < size; row++) {
    const ff_matrix_row *own = &matrix->rows.items[row];
    for (uint32_t i = own->first; i <= own->upper; i++, entries->nnz++) {
      rows[entries->nnz] = (int)row;
      columns[entries->nnz] = (int)(i < own->upper ? matrix->couplings.items[i].column : row);
      values[entries->nnz] = i < own->upper ? -matrix->couplings.items[i].pull : own->diagonal;
    }
  }
  cholmod_sparse *sparse = cholmod_triplet_to_sparse(entries, 0, common);
  cholmod_dense *right = cholmod_zeros(size, bones, CHOLMOD_REAL, common);
  for (const ff_bone_pull *pull = system->pulls.items; pull < system->pulls.items + system->pulls.count;
       pull++)
    ((double *)right->x)[pull->bone * size + pull->row] += pull->pull;
  cholmod_factor *factor = cholmod_analyze(sparse, common);
  cholmod_factorize(sparse, factor, common);
  cholmod_dense *weights = cholmod_solve(CHOLMOD_A, factor, right, common);
  cholmod_free_triplet(&entries, common);
  cholmod_free_sparse(&sparse, common);
  cholmod_free_dense(&right, common);
  cholmod_free_factor(&factor, common);
  return weights;
}

static void compare_with_cholmod(const ff_rig *rig) {
  cholmod_common common;
  cholmod_start(&common);
  ff_weight_system system = ff_weight_system_of(rig);
  size_t size = system.matrix.size, bones = rig->anatomy->bone_count;
  cholmod_dense *exact = solve_directly(&system, bones, &common);
  if (!exact) exit(3);
  end_stage("cholmod", common.fl);

  ff_multigrid *grid = ff_multigrid_new(system.matrix);
  ff_four *weights = ff_alloc(size, sizeof *weights);
  double largest = 0;
  for (uint32_t first = 0; first < bones; first += 4) {
    ff_solve_weights(&system, grid, first, weights);
    for (size_t bone = first; bone < first + 4 && bone < bones; bone++)
      for (size_t row = 0; row < size; row++)
        largest = fmax(largest, fabs(weights[row][bone - first] - ((double *)exact->x)[bone * size + row]));
  }
  end_stage("difference", largest);
  ff_multigrid_free(grid);
  free(weights);
  free(system.rows);
  free(system.pulls.items);
  cholmod_free_dense(&exact, &common);
  cholmod_finish(&common);
}

/* The linker sends the solve's last step here, to show how much is left for it to do. */
__typeof__(ff_trim_skin) watch_trim __asm__("__wrap_ff_trim_skin"), really_trim
    __asm__("__real_ff_trim_skin");
static double untrimmed;

void watch_trim(const ff_rig *rig, const ff_region *regions, const ff_skin_share *shares, float *positions) {
  ff_shell rest = ff_part_shell(rig->anatomy, rig->anatomy->parts), posed = rest;
  posed.positions = positions;
  untrimmed =
      ff_shell_volume(posed, ff_shell_vertex(posed, 0)) / ff_shell_volume(rest, ff_shell_vertex(rest, 0)) - 1;
  really_trim(rig, regions, shares, positions);
}

static bool count_round(void *rounds, double share) {
  (void)share;
  return ++*(int *)rounds;
}

int main(int count, char **arguments) {
  if (count < 4) return 2;
  ff_buffer bytes = read_file(arguments[1]), poses = read_file(arguments[3]), stored = {0};
  ff_anatomy anatomy;
  ff_rig rig = {.anatomy = &anatomy};
  ff_lattice lattice;
  ff_error error = {0};
  begin_stage();
  if (!ff_anatomy_read(bytes.bytes, bytes.size, &anatomy) ||
      !ff_rig_fill(&rig, strtoul(arguments[2], NULL, 10), &lattice, &stored, &error))
    return 1;
  end_stage("volume", (double)lattice.tet_count);
  ff_rig_weigh(&rig, (ff_progress){0}, &error);
  end_stage("weights", rig.head.node_count);
  ff_rig_map(&rig, &lattice);
  end_stage("mapping", (double)stored.size);
  ff_lattice_free(&lattice);

  float *positions = ff_alloc(anatomy.vertex_count, 3 * sizeof(float));
  for (size_t at = 0; at < poses.size; at += anatomy.bone_count * sizeof(ff_quat)) {
    const ff_quat *pose = (const ff_quat *)(poses.bytes + at);
    int rounds = 0;
    begin_stage();
    ff_rig_skin(&rig, pose, positions);
    end_stage("posing", anatomy.vertex_count);
    ff_rig_relax(&rig, pose, (ff_progress){count_round, &rounds}, positions, &error);
    end_stage("relaxing", rounds);
    end_stage("untrimmed", untrimmed);
  }
  free(positions);
  if (count > 4) compare_with_cholmod(&rig);
  return 0;
}
