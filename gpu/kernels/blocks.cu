// The kernel. It follows a game's source, which defines
//
//     __device__ void playout(const u64* state, Random& random, float* rewards)
//
// Each block of threads plays one position out, once for each thread, and sums the rewards. A block
// is a whole number of warps. Threads beyond the job's playouts take part only in the sums.

constexpr u32 WARP = 32;
constexpr u32 MOST_WARPS = 32;
constexpr u32 WHOLE_WARP = 0xffffffff;

// backend.rs draws these two as 64-bit words.
struct Job {
    u64 first_stream;
    u64 playouts;
    u64 state[WORDS];
};

struct Sums {
    double rewards[PLAYERS];
    double squares[PLAYERS];
    // With one player: the best reward, as an integer that sorts the same way, above the inverted
    // number of the first thread that got it.
    u64 best;
};

// Leaves the sums over a warp in its first thread.
__device__ inline void sum_over_warp(Sums& sums) {
#pragma unroll
    for (u32 distance = WARP / 2; distance > 0; distance /= 2) {
#pragma unroll
        for (int player = 0; player < PLAYERS; player++) {
            sums.rewards[player] += __shfl_down_sync(WHOLE_WARP, sums.rewards[player], distance);
            sums.squares[player] += __shfl_down_sync(WHOLE_WARP, sums.squares[player], distance);
        }
        if (PLAYERS == 1) {
            const u64 other = __shfl_down_sync(WHOLE_WARP, sums.best, distance);
            sums.best = other > sums.best ? other : sums.best;
        }
    }
}

extern "C" __global__ void play_blocks(const Job* __restrict__ jobs, Sums* __restrict__ results) {
    const Job& job = jobs[blockIdx.x];
    const u32 thread = threadIdx.x;

    Sums sums = {};
    if (thread < job.playouts) {
        Random random(job.first_stream + thread);
        float rewards[PLAYERS] = {};
        playout(job.state, random, rewards);
#pragma unroll
        for (int player = 0; player < PLAYERS; player++) {
            TRACE(__float_as_uint(rewards[player]));
            sums.rewards[player] = rewards[player];
            sums.squares[player] = sums.rewards[player] * sums.rewards[player];
        }
        const u32 bits = __float_as_uint(rewards[0]);
        sums.best = static_cast<u64>(bits >> 31 != 0 ? ~bits : bits | 1U << 31) << 32 | ~thread;
    }

    __shared__ Sums of_warps[MOST_WARPS];
    sum_over_warp(sums);
    if (thread % WARP == 0) {
        of_warps[thread / WARP] = sums;
    }
    __syncthreads();
    if (thread < WARP) {
        sums = Sums{};
        if (thread < blockDim.x / WARP) {
            sums = of_warps[thread];
        }
        sum_over_warp(sums);
        if (thread == 0) {
            results[blockIdx.x] = sums;
        }
    }
}
