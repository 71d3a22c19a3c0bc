// What every game's source can use, with the constants PLAYERS and WORDS. WGSL has no 64-bit integers, so a word is a
// vec2u: its low half, and then its high half. Names that begin with pleach_ are not for games.

// A word of the encoded position.
fn state(word: u32) -> vec2u {
    return pleach_jobs[pleach_job + PLEACH_HEADER + word];
}

// The playout's next 64 random bits, by xoroshiro128++.
fn random_next() -> vec2u {
    let output = pleach_add(pleach_rotate(pleach_add(pleach_low, pleach_high), 17u), pleach_low);
    let mixed = pleach_low ^ pleach_high;
    pleach_low = pleach_rotate(pleach_low.yx, 49u - 32u) ^ mixed ^ shift_up(mixed, 21u);
    pleach_high = pleach_rotate(mixed, 28u);
    return output;
}

// A number from 0 up to but not including `bound`.
fn random_below(bound: u32) -> u32 {
    return pleach_product(random_next().x, bound).y;
}

// The bit of `half` that has `rank` of its bits below it, by halving the span that holds it.
fn nth_bit(half: u32, rank: u32) -> u32 {
    var found = vec2u(0u, rank);
    found = pleach_halve(half, found, 16u);
    found = pleach_halve(half, found, 8u);
    found = pleach_halve(half, found, 4u);
    found = pleach_halve(half, found, 2u);
    return pleach_halve(half, found, 1u).x;
}

// A word shifted towards its high bits, or towards its low ones, by 1 to 31.
fn shift_up(word: vec2u, by: u32) -> vec2u {
    return vec2u(word.x << by, (word.y << by) | (word.x >> (32u - by)));
}

fn shift_down(word: vec2u, by: u32) -> vec2u {
    return vec2u((word.x >> by) | (word.y << (32u - by)), word.y >> by);
}

// The tests fill this in, to see each move of a playout and each reward.
fn pleach_trace(code: vec2u) {}

var<private> pleach_low: vec2u;
var<private> pleach_high: vec2u;

// Stream n is seeded with outputs 2n + 1 and 2n + 2 of one SplitMix64 sequence, so no two of 2^63 streams have the same seed.
fn pleach_seed(stream: vec2u) {
    const STEP = vec2u(0x7f4a7c15u, 0x9e3779b9u);
    let first = pleach_times(shift_up(stream, 1u) | vec2u(1u, 0u), STEP);
    pleach_low = pleach_mix(first) | vec2u(1u, 0u);
    pleach_high = pleach_mix(pleach_add(first, STEP));
}

fn pleach_mix(start: vec2u) -> vec2u {
    var word = pleach_times(start ^ shift_down(start, 30u), vec2u(0x1ce4e5b9u, 0xbf58476du));
    word = pleach_times(word ^ shift_down(word, 27u), vec2u(0x133111ebu, 0x94d049bbu));
    return word ^ shift_down(word, 31u);
}

// `found` is where the span starts, and the rank within it.
fn pleach_halve(half: u32, found: vec2u, width: u32) -> vec2u {
    let lower = countOneBits((half >> found.x) & ((1u << width) - 1u));
    return select(found, vec2u(found.x + width, found.y - lower), found.y >= lower);
}

fn pleach_rotate(word: vec2u, by: u32) -> vec2u {
    return (word << vec2u(by)) | (word.yx >> vec2u(32u - by));
}

fn pleach_add(first: vec2u, second: vec2u) -> vec2u {
    let sum = first + second;
    return vec2u(sum.x, sum.y + u32(sum.x < first.x));
}

// All 64 bits of a product, from those of the factors' 16-bit parts.
fn pleach_product(first: u32, second: u32) -> vec2u {
    let a = vec2u(first & 0xffffu, first >> 16u);
    let b = vec2u(second & 0xffffu, second >> 16u);
    let middle = a.y * b.x + ((a.x * b.x) >> 16u);
    let carried = a.x * b.y + (middle & 0xffffu);
    return vec2u(first * second, a.y * b.y + (middle >> 16u) + (carried >> 16u));
}

fn pleach_times(first: vec2u, second: vec2u) -> vec2u {
    return pleach_product(first.x, second.x) + vec2u(0u, first.x * second.y + first.y * second.x);
}
