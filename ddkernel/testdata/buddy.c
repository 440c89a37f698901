/* The jobs of buddy_test.go, operation for operation, on BuDDy.
   Usage: buddy JOB SIZE NODES CACHE. Prints the job's count and its seconds. */
#include <bdd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void replace(BDD *held, BDD result) {
  bdd_addref(result);
  bdd_delref(*held);
  *held = result;
}

static double queens(int n) {
  bdd_setvarnum(n * n);
  BDD board = bddtrue;
  for (int row = 0; row < n; row++) {
    BDD some = bddfalse;
    for (int column = 0; column < n; column++)
      replace(&some, bdd_or(some, bdd_ithvar(row * n + column)));
    replace(&board, bdd_and(board, some));
    bdd_delref(some);
  }
  for (int square = 0; square < n * n; square++) {
    BDD safe = bddtrue;
    for (int other = n * n - 1; other >= 0; other--) {
      int down = other / n - square / n, across = other % n - square % n;
      if (other != square && (down == 0 || across == 0 || down == across || down == -across))
        replace(&safe, bdd_and(safe, bdd_nithvar(other)));
    }
    replace(&safe, bdd_or(safe, bdd_nithvar(square)));
    replace(&board, bdd_and(board, safe));
    bdd_delref(safe);
  }
  return bdd_satcount(board);
}

static double products(int n) {
  bdd_setvarnum(4 * n);
  BDD *sum = calloc(2 * n, sizeof(BDD));
  for (int i = 0; i < n; i++) {
    BDD carry = bddfalse, term = bddfalse, half = bddfalse;
    for (int j = 0; j < n; j++) {
      replace(&term, bdd_and(bdd_ithvar(i), bdd_ithvar(n + j)));
      replace(&half, bdd_xor(sum[i + j], term));
      replace(&sum[i + j], bdd_xor(half, carry));
      replace(&carry, bdd_ite(half, carry, term));
    }
    sum[i + n] = carry;
    bdd_delref(term);
    bdd_delref(half);
  }
  BDD halves[2] = {bddtrue, bddtrue}, bit = bddfalse, factors = bddtrue;
  for (int k = 0; k < 2 * n; k++) {
    replace(&bit, bdd_xor(sum[k], bdd_nithvar(2 * n + k)));
    replace(&halves[k % 2], bdd_and(halves[k % 2], bit));
    replace(&factors, bdd_and(factors, bdd_ithvar(k)));
  }
  return bdd_satcount(bdd_appex(halves[0], halves[1], bddop_and, factors));
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  if (argc != 5)
    return 2;
  double start = now();
  bdd_init(atoi(argv[3]), atoi(argv[4]));
  bdd_setmaxincrease(1 << 26);
  bdd_gbc_hook(NULL);
  double count = (strcmp(argv[1], "queens") == 0 ? queens : products)(atoi(argv[2]));
  printf("%.0f %f\n", count, now() - start);
  return 0;
}
