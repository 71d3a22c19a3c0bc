// SameGame, draw for draw as in pleach-games, so that a playout can be replayed from its stream.
//
// Before it come the constants WIDTH, PLANES, HEAVY and PENALTY. Bit `r` of a column is row `r`,
// and plane `p` holds bit `p` of each block's colour. The state has two words for each column, with
// a plane in each half, and then the points so far. Every loop over columns is unrolled and touches
// them all, so that no index is variable and the grid stays in registers.

constexpr int COLOURS = PLANES == 4 ? 9 : (1 << PLANES) - 1;
constexpr int CLEARING_BONUS = 1000;

#define EACH_COLUMN _Pragma("unroll") for (int column = 0; column < WIDTH; column++)
#define EACH_PLANE _Pragma("unroll") for (int plane = 0; plane < PLANES; plane++)

// A set of blocks. The column after the last is always empty.
struct Blocks {
    u32 rows[WIDTH + 1];

    __device__ int count() const {
        int all = 0;
        EACH_COLUMN { all += __popc(rows[column]); }
        return all;
    }

    // The block that has `rank` others before it, column by column from the top left.
    __device__ int nth(int rank) const {
        int found = 0;
        u32 in_column = 0;
        int within = 0;
        EACH_COLUMN {
            found = rank >= 0 ? column : found;
            in_column = rank >= 0 ? rows[column] : in_column;
            within = rank >= 0 ? __popc(rows[column]) - 1 - rank : within;
            rank -= __popc(rows[column]);
        }
        return 32 * found + nth_bit(in_column, within);
    }
};

// Which blocks have the colour of the one above, and of the one to the right.
struct Links {
    Blocks up;
    Blocks right;

    // The blocks of groups that have none of their colour below or to the left.
    __device__ Blocks corners() const {
        Blocks found = {};
        u32 from_left = 0;
        EACH_COLUMN {
            const u32 linked = up.rows[column] | right.rows[column];
            found.rows[column] = linked & ~(up.rows[column] << 1 | from_left);
            from_left = right.rows[column];
        }
        return found;
    }

    __device__ Blocks group(int block) const {
        Blocks found = {};
        EACH_COLUMN { found.rows[column] = column == block / 32 ? 1U << block % 32 : 0; }
        for (u32 grown = 1; grown != 0;) {
            grown = 0;
            u32 from_left = 0;
            EACH_COLUMN {
                u32 rows = found.rows[column] | from_left;
                rows |= found.rows[column + 1] & right.rows[column];
                rows |= (rows & up.rows[column]) << 1 | (rows >> 1 & up.rows[column]);
                grown |= rows ^ found.rows[column];
                found.rows[column] = rows;
                from_left = rows & right.rows[column];
            }
        }
        return found;
    }
};

struct Grid {
    Blocks planes[PLANES];

    __device__ u32 filled(int column) const {
        u32 rows = 0;
        EACH_PLANE { rows |= planes[plane].rows[column]; }
        return rows;
    }

    // The rows whose block has another colour, or that have none.
    __device__ u32 other_than(int colour, int column) const {
        u32 rows = 0;
        EACH_PLANE { rows |= planes[plane].rows[column] ^ ((colour >> plane & 1) != 0 ? ~0U : 0); }
        return rows;
    }

    __device__ int count(int colour) const {
        int all = 0;
        EACH_COLUMN { all += __popc(~other_than(colour, column)); }
        return all;
    }

    __device__ Links links() const {
        Links found = {};
        EACH_COLUMN {
            u32 unlike_above = 0;
            u32 unlike_right = 0;
            EACH_PLANE {
                const u32 rows = planes[plane].rows[column];
                unlike_above |= rows ^ rows >> 1;
                unlike_right |= rows ^ planes[plane].rows[column + 1];
            }
            found.up.rows[column] = filled(column) & ~unlike_above;
            found.right.rows[column] = filled(column) & ~unlike_right;
        }
        return found;
    }

    __device__ void remove(const Blocks& group) {
        u32 emptied = 0;
        EACH_COLUMN {
            // From the top, so that what falls moves nothing that is still to go.
            for (u32 gone = group.rows[column]; gone != 0;) {
                const u32 below = (1U << (31 - __clz(static_cast<int>(gone)))) - 1;
                EACH_PLANE {
                    u32& rows = planes[plane].rows[column];
                    rows = (rows & below) | (rows >> 1 & ~below);
                }
                gone &= below;
            }
            emptied |= group.rows[column] != 0 && filled(column) == 0 ? 1U << column : 0;
        }
        while (emptied != 0) {
            const int gap = 31 - __clz(static_cast<int>(emptied));
            EACH_COLUMN {
                EACH_PLANE {
                    Blocks& blocks = planes[plane];
                    const u32 kept = blocks.rows[column];
                    const u32 moved = blocks.rows[column + 1];
                    blocks.rows[column] = column >= gap ? moved : kept;
                }
            }
            emptied ^= 1U << gap;
        }
    }
};

__device__ inline int worth(int blocks) { return (blocks - 2) * (blocks - 2); }

// The commonest colour, and the last of equals.
__device__ inline int commonest(const Grid& grid) {
    int found = 0;
    int most = 0;
    for (int colour = 1; colour <= COLOURS; colour++) {
        const int count = grid.count(colour);
        found = count >= most ? colour : found;
        most = count >= most ? count : most;
    }
    return found;
}

// Draws corners until one is the first block of its group. So every group is equally likely.
__device__ inline Blocks random_group(const Links& links, Blocks corners, Random& random) {
    while (true) {
        const int block = corners.nth(static_cast<int>(random.below(corners.count())));
        const Blocks group = links.group(block);
        u32 earlier = 0;
        EACH_COLUMN {
            const u32 own = column == block / 32 ? 1U << block % 32 : 0;
            earlier |= column <= block / 32 ? group.rows[column] & (own - 1) : 0;
            corners.rows[column] &= ~own;
        }
        if (earlier == 0) {
            TRACE(block);
            return group;
        }
    }
}

__device__ inline void playout(const u64* state, Random& random, float* rewards) {
    Grid grid = {};
    EACH_COLUMN {
        EACH_PLANE {
            const u64 word = state[2 * column + plane / 2];
            grid.planes[plane].rows[column] = static_cast<u32>(word >> 32 * (plane % 2));
        }
    }
    int points = static_cast<int>(state[WORDS - 1]);
    const int held = HEAVY != 0 ? commonest(grid) : 0;

    while (true) {
        const Links links = grid.links();
        Blocks corners = links.corners();
        if (corners.count() == 0) {
            break;
        }
        if (HEAVY != 0) {
            u32 others = 0;
            EACH_COLUMN { others |= corners.rows[column] & grid.other_than(held, column); }
            EACH_COLUMN {
                corners.rows[column] &= others != 0 ? grid.other_than(held, column) : ~0U;
            }
        }
        const Blocks group = random_group(links, corners, random);
        points += worth(group.count());
        grid.remove(group);
    }

    points += grid.filled(0) == 0 ? CLEARING_BONUS : 0;
    for (int colour = 1; colour <= COLOURS && PENALTY != 0; colour++) {
        const int left = grid.count(colour);
        points -= left > 0 ? worth(left) : 0;
    }
    rewards[0] = static_cast<float>(points);
}
