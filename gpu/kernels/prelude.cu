// What every game's source can use. Before it come the constants PLAYERS and WORDS.

using u32 = unsigned int;
using u64 = unsigned long long;

// The tests define this, to see each move of a playout and each reward.
#ifndef TRACE
#define TRACE(code)
#endif

// A playout's own random numbers: xoroshiro128++. Stream n is seeded with outputs 2n + 1 and 2n + 2
// of one SplitMix64 sequence, so no two of 2^63 streams have the same seed.
class Random {
  public:
    __device__ explicit Random(u64 stream)
        : low(split_mix(2 * stream + 1) | 1), high(split_mix(2 * stream + 2)) {}

    __device__ u64 next() {
        const u64 output = rotate(low + high, 17) + low;
        const u64 mixed = low ^ high;
        low = rotate(low, 49) ^ mixed ^ (mixed << 21);
        high = rotate(mixed, 28);
        return output;
    }

    // A number from 0 up to but not including `bound`.
    __device__ u32 below(u32 bound) { return __umulhi(static_cast<u32>(next()), bound); }

  private:
    u64 low;
    u64 high;

    __device__ static u64 rotate(u64 word, int left) { return word << left | word >> (64 - left); }

    __device__ static u64 split_mix(u64 index) {
        u64 word = index * 0x9e3779b97f4a7c15ULL;
        word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9ULL;
        word = (word ^ word >> 27) * 0x94d049bb133111ebULL;
        return word ^ word >> 31;
    }
};

// The bit of `word` that has `rank` of its bits below it, by halving the span that holds it.
__device__ inline int nth_bit(u64 word, u32 rank) {
    int place = 0;
#pragma unroll
    for (int width = 32; width > 0; width /= 2) {
        const u32 lower = __popcll(word >> place & ((1ULL << width) - 1));
        place += rank >= lower ? width : 0;
        rank -= rank >= lower ? lower : 0;
    }
    return place;
}
