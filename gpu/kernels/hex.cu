// Hex, draw for draw as in pleach-games, whose playout.rs and connection.rs give the reasons: toss
// a coin for each empty cell, turn random stones until each side has its share, and reduce the
// board.
//
// Before it comes the constant SIZE. The state is Black's bitboard, White's, and 1 if Black moves.
// Every index into an array is known when the loops are unrolled, so the boards stay in registers.

constexpr int AREA = SIZE * SIZE;
constexpr int BOARD = (AREA + 63) / 64;

// One word of the mask of the first `count` cells.
__device__ constexpr u64 first_cells(int count, int word) {
    const int bits = count - 64 * word;
    return bits <= 0 ? 0 : bits >= 64 ? ~0ULL : (1ULL << bits) - 1;
}

// One word of the mask of the cells that have an eastern neighbour.
__device__ inline u64 inner_cells(int word) {
    u64 cells = first_cells(AREA, word);
#pragma unroll
    for (int end = SIZE; end <= AREA; end += SIZE) {
        cells &= ~(first_cells(end, word) ^ first_cells(end - 1, word));
    }
    return cells;
}

__device__ constexpr int bits_for(int count) {
    int bits = 0;
    while (1 << bits < count) {
        bits++;
    }
    return bits;
}

// Takes `count` random stones off `stones`.
__device__ inline void remove_random(u64 (&stones)[BOARD], int count, Random& random) {
    constexpr int BITS = bits_for(AREA);
    while (count > 0) {
        u64 draws = random.next();
#pragma unroll
        for (int draw = 0; draw < 64 / BITS; draw++) {
            const int cell = static_cast<int>(draws % (1 << BITS));
            const u64 busy = count > 0 ? 1 : 0;
            u64 removed = 0;
#pragma unroll
            for (int word = 0; word < BOARD; word++) {
                // Written as a choice, this would be compiled to a variable index.
                const u64 bit = (busy & 1U << cell / 64 >> word) << cell % 64;
                const u64 hit = stones[word] & bit;
                stones[word] ^= hit;
                removed |= hit;
            }
            count -= removed != 0 ? 1 : 0;
            draws >>= BITS;
        }
    }
}

__device__ inline bool joins_north_to_south(u64 (&stones)[BOARD]) {
    for (int step = 0; step < 2 * (SIZE - 1); step++) {
#pragma unroll
        for (int word = 0; word < BOARD; word++) {
            const u64 own = stones[word];
            const u64 next = word + 1 < BOARD ? stones[(word + 1) % BOARD] : 0;
            const u64 last_row = first_cells(AREA, word) & ~first_cells(AREA - SIZE, word);
            const u64 east = (own >> 1 | next << 63) & inner_cells(word);
            const u64 south = own >> SIZE | next << (64 - SIZE) | last_row;
            stones[word] = (own & east) | (own & south) | (east & south);
        }
    }
    return (stones[0] & 1) != 0;
}

__device__ inline void playout(const u64* state, Random& random, float* rewards) {
    u64 empty[BOARD];
    u64 stones[BOARD];
    int turns = static_cast<int>(state[WORDS - 1]);
    int heads = 0;
#pragma unroll
    for (int word = 0; word < BOARD; word++) {
        empty[word] = first_cells(AREA, word) & ~(state[word] | state[BOARD + word]);
        stones[word] = random.next() & empty[word];
        turns += __popcll(empty[word]);
        heads += __popcll(stones[word]);
    }

    // For a while, `stones` holds the new stones of the colour that has too many.
    const int excess = heads - turns / 2;
    const u64 to_white = excess < 0 ? ~0ULL : 0;
#pragma unroll
    for (int word = 0; word < BOARD; word++) {
        stones[word] ^= empty[word] & to_white;
    }
    remove_random(stones, excess < 0 ? -excess : excess, random);
#pragma unroll
    for (int word = 0; word < BOARD; word++) {
        stones[word] = (stones[word] ^ (empty[word] & to_white)) | state[word];
        TRACE(stones[word]);
    }

    rewards[0] = joins_north_to_south(stones) ? 1.0F : 0.0F;
    rewards[1] = 1.0F - rewards[0];
}
