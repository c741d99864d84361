/* Prints the nanoseconds that one step takes: "steps hb N" for a plain heavy-ball
 * loop, "steps liquid N" for liquid-dsp's NLMS. Like BenchmarkStep, it cycles over
 * 16 noisy samples in aligned memory. */
#include <liquid/liquid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SAMPLES = 16 };

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1e9 + t.tv_nsec;
}

static double *random_vector(int n) {
    double *x = aligned_alloc(64, (n * sizeof *x + 63) / 64 * 64);
    for (int i = 0; i < n; i++) x[i] = 2 * drand48() - 1;
    return x;
}

/* It makes no checks and does not return the prediction error. */
__attribute__((noinline)) static void heavy_ball(int n, double *restrict theta, double *restrict vartheta,
                                                 const double *restrict phi, double y) {
    const double beta = 0.5, gamma = 0.09;
    double e = -y, norm = 1;
    for (int i = 0; i < n; i++) {
        theta[i] -= beta * (theta[i] - vartheta[i]);
        e += phi[i] * theta[i];
        norm += phi[i] * phi[i];
    }
    double step = gamma * e / norm;
    for (int i = 0; i < n; i++) vartheta[i] -= step * phi[i];
}

int main(int argc, char **argv) {
    if (argc != 3 || atoi(argv[2]) < 1) return 2;
    int n = atoi(argv[2]);
    long steps = 200000000L / (n + 30);
    double *phi = random_vector(SAMPLES * n), *y = random_vector(SAMPLES);
    double *theta = random_vector(n), *vartheta = random_vector(n);
    eqlms_rrrf filter = eqlms_rrrf_create(NULL, n);
    eqlms_rrrf_set_bw(filter, 0.09f);
    float prediction = 0;

    double start = now();
    if (strcmp(argv[1], "hb") == 0) {
        for (long k = 0; k < steps; k++) heavy_ball(n, theta, vartheta, phi + k % SAMPLES * n, y[k % SAMPLES]);
    } else {
        for (long k = 0; k < steps; k++) {
            eqlms_rrrf_push(filter, phi[k % SAMPLES]);
            eqlms_rrrf_execute(filter, &prediction);
            eqlms_rrrf_step(filter, y[k % SAMPLES], prediction);
        }
    }
    /* The results are printed so that the work cannot be optimised away. */
    printf("%f %g\n", (now() - start) / steps, theta[0] + prediction);
}
