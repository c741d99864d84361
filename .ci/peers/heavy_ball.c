/* The yardstick for a step: "heavy_ball N STEPS" runs a plain heavy-ball loop for N
 * parameters. Like BenchmarkStep, it cycles over 64 packed rows that are not aligned. */
#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 64 };

/* It makes no checks, has its gains built in and does not return the prediction error. */
__attribute__((noinline)) void step(int n, double *restrict theta, double *restrict vartheta,
                                    const double *restrict phi, double y) {
    const double beta = 0.5, gamma = 0.09;
    double prediction = 0, norm = 1;
    for (int i = 0; i < n; i++) {
        theta[i] -= beta * (theta[i] - vartheta[i]);
        prediction += phi[i] * theta[i];
        norm += phi[i] * phi[i];
    }
    double gain = gamma * (prediction - y) / norm;
    for (int i = 0; i < n; i++) vartheta[i] -= gain * phi[i];
}

int main(int argc, char **argv) {
    if (argc != 3 || atoi(argv[1]) < 1) return 2;
    int n = atoi(argv[1]);
    long steps = atol(argv[2]);
    double *rows = malloc(sizeof(double) * ROWS * n);
    double *theta = calloc(n, sizeof(double));
    double *vartheta = calloc(n, sizeof(double));
    for (int i = 0; i < ROWS * n; i++) rows[i] = drand48() - 0.5;

    for (long k = 0; k < steps; k++) step(n, theta, vartheta, rows + k % ROWS * n, k % 7);

    /* The result is printed so that the work cannot be optimised away. */
    printf("%g\n", theta[0]);
}
