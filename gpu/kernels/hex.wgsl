// Hex, draw for draw as in pleach-games, whose playout.rs and connection.rs give the reasons: toss a coin for each empty
// cell, turn random stones until each side has its share, and reduce the board.
//
// With it come the constants SIZE, BOARD (the words of a bitboard), HALVES (twice that), BITS (those of a cell's number)
// and DRAWS (the cells that one random word names). So do three masks, in halves: all CELLS, the INNER ones that have an
// eastern neighbour, and the LAST_ROW. The state is Black's bitboard, White's, and 1 if Black moves.

// The half after the last is always empty.
var<private> stones: array<u32, HALVES + 1u>;

// Takes `count` random stones away.
fn remove_random(count: u32) {
    var left = count;
    while left > 0u {
        var draws = random_next();
        for (var draw = 0u; draw < DRAWS; draw++) {
            let cell = draws.x % (1u << BITS);
            let bit = u32(left > 0u) << (cell % 32u);
            var removed = 0u;
            for (var half = 0u; half < HALVES; half++) {
                let hit = stones[half] & select(0u, bit, cell / 32u == half);
                stones[half] ^= hit;
                removed |= hit;
            }
            left -= u32(removed != 0u);
            draws = shift_down(draws, BITS);
        }
    }
}

fn joins_north_to_south() -> bool {
    for (var steps = 2u * (SIZE - 1u); steps > 0u; steps--) {
        for (var half = 0u; half < HALVES; half++) {
            let own = vec2u(stones[half], stones[half + 1u]);
            let east = shift_down(own, 1u).x & INNER[half];
            let south = shift_down(own, SIZE).x | LAST_ROW[half];
            stones[half] = ((own.x & east) | (south & (own.x | east))) & CELLS[half];
        }
    }
    return (stones[0] & 1u) != 0u;
}

fn playout() -> array<f32, 2> {
    var black: array<u32, HALVES>;
    var empty: array<u32, HALVES>;
    var turns = state(WORDS - 1u).x;
    var heads = 0u;
    for (var word = 0u; word < BOARD; word++) {
        let own = state(word);
        let taken = own | state(BOARD + word);
        let coins = random_next();
        for (var part = 0u; part < 2u; part++) {
            black[2u * word + part] = own[part];
            empty[2u * word + part] = CELLS[2u * word + part] & ~taken[part];
            stones[2u * word + part] = coins[part] & empty[2u * word + part];
            turns += countOneBits(empty[2u * word + part]);
            heads += countOneBits(stones[2u * word + part]);
        }
    }

    // For a while, `stones` holds the new stones of the colour that has too many.
    let share = turns / 2u;
    let to_white = select(0u, ~0u, heads < share);
    for (var half = 0u; half < HALVES; half++) {
        stones[half] ^= empty[half] & to_white;
    }
    remove_random(max(heads, share) - min(heads, share));
    for (var half = 0u; half < HALVES; half++) {
        stones[half] = (stones[half] ^ (empty[half] & to_white)) | black[half];
    }
    for (var word = 0u; word < BOARD; word++) {
        pleach_trace(vec2u(stones[2u * word], stones[2u * word + 1u]));
    }

    let reward = f32(joins_north_to_south());
    return array(reward, 1.0 - reward);
}
