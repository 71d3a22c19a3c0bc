// Othello, draw for draw as in pleach-games. Bit `row * 8 + column` is a square.
//
// The state is the discs of the side to move, those of the other, and 1 if Black moves.

struct Runs {
    u64 up;
    u64 down;
};

// The runs of `opposing` discs that start next to `from`, along one line, in both directions.
template <int STEP> __device__ inline Runs runs(u64 from, u64 opposing) {
    // A run that is not vertical ends before the side of the board, so it cannot wrap round.
    const u64 inner = STEP == 8 ? opposing : opposing & 0x7e7e7e7e7e7e7e7eULL;
    const u64 pairs = inner & inner << STEP;
    Runs found = {inner & from << STEP, inner & from >> STEP};
    found.up |= inner & found.up << STEP;
    found.down |= inner & found.down >> STEP;
#pragma unroll
    for (int twice = 0; twice < 2; twice++) {
        found.up |= pairs & found.up << 2 * STEP;
        found.down |= pairs >> STEP & found.down >> 2 * STEP;
    }
    return found;
}

template <int STEP> __device__ inline u64 ends_along(u64 own, u64 opposing) {
    const Runs found = runs<STEP>(own, opposing);
    return found.up << STEP | found.down >> STEP;
}

template <int STEP> __device__ inline u64 turned_along(u64 square, u64 own, u64 opposing) {
    const Runs found = runs<STEP>(square, opposing);
    return ((found.up << STEP & own) != 0 ? found.up : 0) |
           ((found.down >> STEP & own) != 0 ? found.down : 0);
}

// A side with no move picks no square and turns no disc, so a warp's threads stay in step.
__device__ inline void take_turn(u64& own, u64& opposing, u32 draw) {
    const u64 ends = ends_along<1>(own, opposing) | ends_along<7>(own, opposing) |
                     ends_along<8>(own, opposing) | ends_along<9>(own, opposing);
    const u64 moves = ends & ~(own | opposing);
    const u64 square = moves & 1ULL << nth_bit(moves, __umulhi(draw, __popcll(moves)));
    const u64 turned =
        turned_along<1>(square, own, opposing) | turned_along<7>(square, own, opposing) |
        turned_along<8>(square, own, opposing) | turned_along<9>(square, own, opposing);
    TRACE(square);
    own |= square | turned;
    opposing ^= turned;
}

__device__ inline void playout(const u64* state, Random& random, float* rewards) {
    u64 first = state[0];
    u64 second = state[1];
    for (u64 before = 0; (first | second) != before && ~(first | second) != 0;) {
        before = first | second;
        const u64 draws = random.next();
        take_turn(first, second, static_cast<u32>(draws));
        take_turn(second, first, static_cast<u32>(draws >> 32));
    }
    const int lead = (__popcll(first) - __popcll(second)) * (state[2] != 0 ? 1 : -1);
    rewards[0] = lead == 0 ? 0.5F : lead > 0 ? 1.0F : 0.0F;
    rewards[1] = 1.0F - rewards[0];
}
