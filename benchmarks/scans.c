/* Scans of the coupling G, written by hand for two models, in float32 with GCC's vectors.

   c_peers.py compiles this with AREAS and the register's BYTES fixed, and makes the tables. The
   noise is drawn beforehand. Each function works on two registers of runs at a time.
*/
#include <immintrin.h>
#include <string.h>

typedef float vec __attribute__((vector_size(BYTES)));
typedef int ivec __attribute__((vector_size(BYTES)));

#define INLINE static inline __attribute__((always_inline))
#define EACH(i, count) for (int i = 0; i < (count); i++)
#define UNROLLED(i, count) _Pragma("GCC unroll 8") EACH(i, count)
#if BYTES == 64
#define MAX(bound, x) _mm512_max_ps(_mm512_set1_ps(bound), x)
#define MIN(bound, x) _mm512_min_ps(_mm512_set1_ps(bound), x)
#else
#define MAX(bound, x) _mm256_max_ps(_mm256_set1_ps(bound), x)
#define MIN(bound, x) _mm256_min_ps(_mm256_set1_ps(bound), x)
#endif

enum { LANES = BYTES / 4, FLUSH_SUBNORMALS = 0x8040 };
static const float LOG2_E = 1.44269504f;

/* 2 to the power x, with a relative error of 2e-7. */
INLINE vec power_of_2(vec x) {
    const float shifter = 12582912.0f + 127;
    x = MIN(127, MAX(-126, x));
    vec shifted = x + shifter, r = x - (shifted - shifter);
    vec high = (r * 0.00132647f + 0.00967151f) * r + 0.05550734f;
    return (((high * r + 0.24022242f) * r + 0.69314698f) * r + 1) * (vec)((ivec)shifted << 23);
}

/* The working-memory model. Pair p of targets has the entries starts[p] to starts[p + 1], each with
   a source and the weights [target][to A and B, to C]. Noise is [step][area][pool], scaled. */
void memory(int runs, int steps, float dt, const float *couplings, const float *js,
            const float *jie, const int *targets, const int *starts, const int *sources,
            const float (*weights)[2][2], const float (*noise)[AREAS][2], float *last_rates) {
    unsigned control = _mm_getcsr();
    _mm_setcsr(control | FLUSH_SUBNORMALS);
    const float k = dt / 0.002f, slope = -0.308f * LOG2_E;
    for (int first = 0; first < runs; first += 2 * LANES) {
        vec g[2], rate[AREAS][3][2] = {}, gating[AREAS][3][2] = {}, sent[AREAS][3][2] = {};
        vec far[AREAS + 1][3][2], excess[AREAS][2][2], decay[AREAS][2][2];
        float current[AREAS][2] = {};
        memcpy(g, couplings + first, sizeof g);
        EACH(step, steps) {
            EACH(pair, (AREAS + 1) / 2) {
                vec sum[2][3][2] = {};
                for (long entry = starts[pair]; entry < starts[pair + 1]; entry++)
                    UNROLLED(pool, 3) UNROLLED(v, 2) {
                        vec signal = sent[sources[entry]][pool][v];
                        __asm__("" : "+v"(signal)); /* Load it once for both targets. */
                        UNROLLED(t, 2) sum[t][pool][v] += weights[entry][t][pool / 2] * signal;
                    }
                UNROLLED(t, 2) UNROLLED(pool, 3) UNROLLED(v, 2)
                    far[targets[2 * pair + t]][pool][v] = sum[t][pool][v];
            }
            EACH(a, AREAS) UNROLLED(pool, 2) {
                float offset = 135 * (0.3294f + current[a][pool]) - 54, self = 135 * js[a];
                UNROLLED(v, 2)
                    excess[a][pool][v] = offset + self * gating[a][pool][v]
                        + 135 * 0.0107f * gating[a][1 - pool][v] - 135 * 0.31f * gating[a][2][v]
                        + g[v] * far[a][pool][v];
            }
            EACH(a, AREAS) UNROLLED(pool, 2) UNROLLED(v, 2)
                decay[a][pool][v] = power_of_2(slope * excess[a][pool][v]);
            EACH(a, AREAS) UNROLLED(v, 2) {
                vec r = rate[a][2][v], s = gating[a][2][v];
                vec drive = 153.75f * 0.26f - 38.75f + 153.75f * jie[a] * sent[a][2][v]
                    - 153.75f * 0.12f * s + g[v] * far[a][2][v];
                rate[a][2][v] = r + k * (MAX(0, drive) - r);
                gating[a][2][v] = s + dt / 0.005f * (0.01f * r - s);
                UNROLLED(pool, 2) {
                    r = rate[a][pool][v], s = gating[a][pool][v];
                    vec goal = excess[a][pool][v] / (1 - decay[a][pool][v]);
                    rate[a][pool][v] = r + k * (goal - r);
                    s += dt * 1.282f * ((1 - s) * r - s * (1 / (0.06f * 1.282f)));
                    gating[a][pool][v] = sent[a][pool][v] = s;
                }
                sent[a][2][v] = sent[a][0][v] + sent[a][1][v];
            }
            EACH(a, AREAS) EACH(pool, 2)
                current[a][pool] += noise[step][a][pool] - k * current[a][pool];
        }
        EACH(a, AREAS) memcpy(last_rates + a * runs + first, rate[a][0], sizeof g);
    }
    _mm_setcsr(control);
}

/* The inputs of `count` targets from the first, given weights [target / 6][source][target % 6]. */
INLINE void couple(int first, int count, const float *weights, vec s[][2], vec far[][2]) {
    vec sum[6][2] = {};
    EACH(source, AREAS) UNROLLED(t, count) UNROLLED(v, 2)
        sum[t][v] += weights[first * AREAS + source * 6 + t] * s[source][v];
    UNROLLED(t, count) UNROLLED(v, 2) far[first + t][v] = sum[t][v];
}

/* Reduced Wong-Wang without the blood. Its excess is self * S + G * input + offset. */
void wong_wang(int runs, int steps, float dt, const float *couplings, float self, float offset,
               const float *weights, const float (*noise)[AREAS], float *last_gating) {
    for (int first = 0; first < runs; first += 2 * LANES) {
        vec g[2], s[AREAS][2], excess[AREAS][2], decay[AREAS][2];
        memcpy(g, couplings + first, sizeof g);
        EACH(a, AREAS) EACH(v, 2) s[a][v] = (vec){} + 0.1f;
        EACH(step, steps) {
            EACH(block, AREAS / 6) couple(6 * block, 6, weights, s, excess);
            couple(AREAS / 6 * 6, AREAS % 6, weights, s, excess);
            EACH(a, AREAS) UNROLLED(v, 2)
                excess[a][v] = offset + self * s[a][v] + g[v] * excess[a][v];
            EACH(a, AREAS) UNROLLED(v, 2)
                decay[a][v] = power_of_2(-0.154f * LOG2_E * excess[a][v]);
            EACH(a, AREAS) UNROLLED(v, 2) {
                vec rate = excess[a][v] / (1 - decay[a][v]), x = s[a][v];
                s[a][v] = x + noise[step][a] + dt * 0.641f * ((1 - x) * rate - x * (10 / 0.641f));
            }
        }
        EACH(a, AREAS) memcpy(last_gating + a * runs + first, s[a], sizeof g);
    }
}
