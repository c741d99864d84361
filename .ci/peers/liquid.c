/* "liquid N STEPS" runs liquid-dsp's NLMS with N taps, cycling over 64 samples. */
#include <liquid/liquid.h>
#include <stdio.h>
#include <stdlib.h>

enum { SAMPLES = 64 };

int main(int argc, char **argv) {
    if (argc != 3 || atoi(argv[1]) < 1) return 2;
    long steps = atol(argv[2]);
    float input[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) input[i] = drand48() - 0.5;
    eqlms_rrrf filter = eqlms_rrrf_create(NULL, atoi(argv[1]));
    eqlms_rrrf_set_bw(filter, 0.09f);

    float prediction = 0;
    for (long k = 0; k < steps; k++) {
        eqlms_rrrf_push(filter, input[k % SAMPLES]);
        eqlms_rrrf_execute(filter, &prediction);
        eqlms_rrrf_step(filter, k % 7, prediction);
    }

    /* The result is printed so that the work cannot be optimised away. */
    printf("%g\n", prediction);
}
