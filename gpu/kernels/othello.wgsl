// Othello, draw for draw as in pleach-games. Bit `row * 8 + column` is a square.
//
// The state is the discs of the side to move, those of the other, and 1 if Black moves.

struct Runs {
    up: vec2u,
    down: vec2u,
}

// Along a row, nothing passes from one half of the board to the other.
fn up(discs: vec2u, by: u32) -> vec2u {
    return select(shift_up(discs, by), discs << vec2u(by), by < 7u);
}

fn down(discs: vec2u, by: u32) -> vec2u {
    return select(shift_down(discs, by), discs >> vec2u(by), by < 7u);
}

fn count(discs: vec2u) -> u32 {
    return countOneBits(discs.x) + countOneBits(discs.y);
}

// The runs of `opposing` discs that start next to `starts`, along one line, in both directions.
fn runs(starts: vec2u, opposing: vec2u, by: u32) -> Runs {
    // A run that is not vertical ends before the side of the board, so it cannot wrap round.
    let inner = opposing & vec2u(select(0x7e7e7e7eu, ~0u, by == 8u));
    let pairs = inner & up(inner, by);
    var found = Runs(inner & up(starts, by), inner & down(starts, by));
    found.up |= inner & up(found.up, by);
    found.down |= inner & down(found.down, by);
    for (var twice = 0u; twice < 2u; twice++) {
        found.up |= pairs & up(found.up, 2u * by);
        found.down |= down(pairs, by) & down(found.down, 2u * by);
    }
    return found;
}

fn ends_along(own: vec2u, opposing: vec2u, by: u32) -> vec2u {
    let found = runs(own, opposing, by);
    return up(found.up, by) | down(found.down, by);
}

fn turned_along(square: vec2u, own: vec2u, opposing: vec2u, by: u32) -> vec2u {
    let found = runs(square, opposing, by);
    let above = up(found.up, by) & own;
    let below = down(found.down, by) & own;
    return select(vec2u(), found.up, (above.x | above.y) != 0u)
        | select(vec2u(), found.down, (below.x | below.y) != 0u);
}

// Takes the discs of the side to move and of the other, and returns them as the other side sees them after the move. A side
// with no move picks no square and turns no disc, so the threads stay in step.
fn take_turn(discs: vec4u, draw: u32) -> vec4u {
    let own = discs.xy;
    let opposing = discs.zw;
    let ends = ends_along(own, opposing, 1u) | ends_along(own, opposing, 7u)
        | ends_along(own, opposing, 8u) | ends_along(own, opposing, 9u);
    let moves = ends & ~(own | opposing);

    let rank = pleach_product(draw, count(moves)).y;
    let lower = countOneBits(moves.x);
    let is_low = rank < lower;
    let bit = 1u << nth_bit(select(moves.y, moves.x, is_low), select(rank - lower, rank, is_low));
    let square = moves & select(vec2u(0u, bit), vec2u(bit, 0u), is_low);
    pleach_trace(square);

    let turned = turned_along(square, own, opposing, 1u) | turned_along(square, own, opposing, 7u)
        | turned_along(square, own, opposing, 8u) | turned_along(square, own, opposing, 9u);
    return vec4u(opposing ^ turned, own | square | turned);
}

fn playout() -> array<f32, 2> {
    var discs = vec4u(state(0u), state(1u));
    var before = 0u;
    loop {
        let filled = count(discs.xy | discs.zw);
        if filled == before || filled == 64u {
            break;
        }
        before = filled;
        let draws = random_next();
        discs = take_turn(take_turn(discs, draws.x), draws.y);
    }
    let lead = (i32(count(discs.xy)) - i32(count(discs.zw))) * select(-1, 1, state(2u).x != 0u);
    let reward = 0.5 + 0.5 * f32(sign(lead));
    return array(reward, 1.0 - reward);
}
