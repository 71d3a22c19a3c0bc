// SameGame, draw for draw as in pleach-games, so that a playout can be replayed from its stream.
//
// With it come the constants WIDTH, PLANES, HEAVY and PENALTY. Bit `r` of a column is row `r`, and plane `p` holds bit `p`
// of each block's colour. The state has two words for each column, with a plane in each half, and then the points so far.
// Every loop over columns touches them all, so that no index is variable and the grid stays in registers.

const COLOURS = select(7u, 9u, PLANES == 4u);
const CLEARING_BONUS = 1000;

// A set of blocks. The column after the last is always empty.
alias Blocks = array<u32, WIDTH + 1u>;

var<private> planes: array<Blocks, PLANES>;
// The blocks that have the colour of the one above, and of the one to the right.
var<private> up: Blocks;
var<private> right: Blocks;
// The blocks that may yet be drawn, and the group of the one that was.
var<private> corners: Blocks;
var<private> group: Blocks;

fn worth(blocks: u32) -> i32 {
    return (i32(blocks) - 2) * (i32(blocks) - 2);
}

// All bits, if `colour` has the bit of this plane.
fn spread(colour: u32, plane: u32) -> u32 {
    return 0u - ((colour >> plane) & 1u);
}

fn count(colour: u32) -> u32 {
    var blocks = 0u;
    for (var column = 0u; column < WIDTH; column++) {
        var unlike = 0u;
        for (var plane = 0u; plane < PLANES; plane++) {
            unlike |= planes[plane][column] ^ spread(colour, plane);
        }
        blocks += countOneBits(~unlike);
    }
    return blocks;
}

// The commonest colour, and the last of equals.
fn commonest() -> u32 {
    var best = 0u;
    for (var colour = 1u; colour <= COLOURS; colour++) {
        best = max(best, count(colour) * 16u + colour);
    }
    return best % 16u;
}

// Finds the links, and the corners: the blocks of groups that have none of their colour below or to the left. Those of the
// `held` colour are left out while there are others. Returns how many corners there are.
fn survey(held: u32) -> u32 {
    var free: Blocks;
    var any_free = 0u;
    var from_left = 0u;
    for (var column = 0u; column < WIDTH; column++) {
        var filled = 0u;
        var unlike = vec3u();
        for (var plane = 0u; plane < PLANES; plane++) {
            let rows = planes[plane][column];
            filled |= rows;
            unlike |= vec3u(rows) ^ vec3u(rows >> 1u, planes[plane][column + 1u], spread(held, plane));
        }
        up[column] = filled & ~unlike.x;
        right[column] = filled & ~unlike.y;
        corners[column] = (up[column] | right[column]) & ~((up[column] << 1u) | from_left);
        from_left = right[column];
        free[column] = corners[column] & unlike.z;
        any_free |= free[column];
    }
    var found = 0u;
    for (var column = 0u; column < WIDTH; column++) {
        corners[column] = select(corners[column], free[column], HEAVY != 0u && any_free != 0u);
        found += countOneBits(corners[column]);
    }
    return found;
}

// The column and the row of the corner that has `rank` others before it, column by column from the top left.
fn nth_corner(rank: u32) -> vec2u {
    var left = i32(rank);
    // A column, its corners, and the rank among those from the bottom.
    var found = vec3u();
    for (var column = 0u; column < WIDTH; column++) {
        let after = left - i32(countOneBits(corners[column]));
        found = select(found, vec3u(column, corners[column], u32(-1 - after)), left >= 0);
        left = after;
    }
    return vec2u(found.x, nth_bit(found.y, found.z));
}

// Makes `group` that of a corner, which will not be drawn again. Returns whether the corner is its first block.
fn flood(corner: vec2u) -> bool {
    for (var column = 0u; column < WIDTH; column++) {
        group[column] = select(0u, 1u << corner.y, column == corner.x);
        corners[column] &= ~group[column];
    }
    for (var grown = 1u; grown != 0u;) {
        grown = 0u;
        var from_left = 0u;
        for (var column = 0u; column < WIDTH; column++) {
            var rows = group[column] | from_left | (group[column + 1u] & right[column]);
            rows |= ((rows & up[column]) << 1u) | ((rows >> 1u) & up[column]);
            grown |= rows ^ group[column];
            group[column] = rows;
            from_left = rows & right[column];
        }
    }
    var earlier = 0u;
    for (var column = 0u; column < WIDTH; column++) {
        let lower = select(0u, (1u << corner.y) - 1u, column == corner.x);
        earlier |= group[column] & select(lower, ~0u, column < corner.x);
    }
    return earlier == 0u;
}

// Takes the group away, and returns its size.
fn remove() -> u32 {
    var size = 0u;
    var emptied = 0u;
    for (var column = 0u; column < WIDTH; column++) {
        var filled = 0u;
        for (var plane = 0u; plane < PLANES; plane++) {
            filled |= planes[plane][column];
        }
        size += countOneBits(group[column]);
        emptied |= select(0u, 1u << column, filled != 0u && filled == group[column]);
    }
    // Every column loses its lowest run of the group's blocks at once, and few have a second.
    for (var left = 1u; left != 0u;) {
        left = 0u;
        for (var column = 0u; column < WIDTH; column++) {
            let below = ~group[column] & (group[column] - 1u);
            let higher = group[column] & ((group[column] | below) + 1u);
            let fall = countOneBits(group[column] ^ higher);
            for (var plane = 0u; plane < PLANES; plane++) {
                let rows = planes[plane][column];
                planes[plane][column] = (rows & below) | ((rows >> fall) & ~below);
            }
            group[column] = higher >> fall;
            left |= higher;
        }
    }
    while emptied != 0u {
        let gap = firstLeadingBit(emptied);
        for (var column = 0u; column < WIDTH; column++) {
            for (var plane = 0u; plane < PLANES; plane++) {
                planes[plane][column] = select(planes[plane][column], planes[plane][column + 1u], column >= gap);
            }
        }
        emptied ^= 1u << gap;
    }
    return size;
}

fn playout() -> array<f32, 1> {
    for (var column = 0u; column < WIDTH; column++) {
        for (var plane = 0u; plane < PLANES; plane++) {
            planes[plane][column] = state(2u * column + plane / 2u)[plane % 2u];
        }
    }
    var points = bitcast<i32>(state(WORDS - 1u).x);
    var held = 0u;
    if HEAVY != 0u {
        held = commonest();
    }

    loop {
        var choices = survey(held);
        if choices == 0u {
            break;
        }
        // Corners are drawn until one is the first block of its group. So every group is equally likely.
        loop {
            let corner = nth_corner(random_below(choices));
            if flood(corner) {
                pleach_trace(vec2u(32u * corner.x + corner.y, 0u));
                break;
            }
            choices--;
        }
        points += worth(remove());
    }

    var filled = 0u;
    for (var plane = 0u; plane < PLANES; plane++) {
        filled |= planes[plane][0];
    }
    points += select(0, CLEARING_BONUS, filled == 0u);
    for (var colour = 1u; colour <= COLOURS && PENALTY != 0u; colour++) {
        let left = count(colour);
        points -= select(0, worth(left), left > 0u);
    }
    return array(f32(points));
}
