// The entry point. It goes with a game's source, which defines
//
//     fn playout() -> array<f32, PLAYERS>
//
// Each workgroup plays one position out, once for each thread, and sums the rewards. Threads beyond the job's playouts only
// keep the barriers.
//
// WGSL has no f64, and a compiler may reorder sums of f32. So a player's rewards are summed as integers, in units of the
// last bit of the largest among them. Such an integer has 24 bits, which are cut into a high part and a low part of 12.
// Over 256 threads, the products of two parts then fit in 32 bits. sums.rs puts the parts together.

override PLEACH_THREADS: u32 = 128u;

// A job is the number of its first stream, its playouts beside the number of the launch, and its state.
const PLEACH_HEADER = 2u;

// For each player: the largest exponent, the sums of the high parts and of the low ones, and the sums of high * high,
// high * low and low * low. Then, for one player: the best reward, as an integer that sorts the same way, and the inverted
// number of the first thread that got it. Last comes the number of the launch, which shows that the workgroup has finished.
const PLEACH_EACH = 6u;
const PLEACH_BEST = PLEACH_EACH * PLAYERS;
const PLEACH_SUMS = PLEACH_BEST + 3u;

@group(0) @binding(0) var<storage, read> pleach_jobs: array<vec2u>;
@group(0) @binding(1) var<storage, read_write> pleach_results: array<u32>;

// These start at 0.
var<workgroup> pleach_sums: array<atomic<u32>, PLEACH_SUMS>;

// Where this workgroup's job starts.
var<private> pleach_job: u32;

fn pleach_exponent(bits: u32) -> u32 {
    return (bits >> 23u) & 0xffu;
}

// Most parts are 0, and an atomic that is left out costs nothing.
fn pleach_gain(sum: u32, value: u32) {
    if value != 0u {
        atomicAdd(&pleach_sums[sum], value);
    }
}

fn pleach_add_reward(first: u32, bits: u32) {
    let exponent = pleach_exponent(bits);
    let shift = min(atomicLoad(&pleach_sums[first]) - exponent, 25u);
    let digits = select(0u, (bits & 0x7fffffu) | 0x800000u, exponent != 0u);
    let units = (digits + ((1u << shift) >> 1u)) >> shift;
    let parts = vec2u(units >> 12u, units & 0xfffu);
    let with_sign = select(parts, vec2u() - parts, bits >= 0x80000000u);
    pleach_gain(first + 1u, with_sign.x);
    pleach_gain(first + 2u, with_sign.y);
    pleach_gain(first + 3u, parts.x * parts.x);
    pleach_gain(first + 4u, parts.x * parts.y);
    pleach_gain(first + 5u, parts.y * parts.y);
}

@compute @workgroup_size(PLEACH_THREADS)
fn play_blocks(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) thread: u32) {
    pleach_job = block.x * (PLEACH_HEADER + WORDS);
    let plays = thread < pleach_jobs[pleach_job + 1u].x;
    var bits: array<u32, PLAYERS>;
    var rank = 0u;
    if thread == 0u {
        atomicStore(&pleach_sums[PLEACH_BEST + 2u], pleach_jobs[pleach_job + 1u].y);
    }
    if plays {
        pleach_seed(pleach_add(pleach_jobs[pleach_job], vec2u(thread, 0u)));
        let rewards: array<f32, PLAYERS> = playout();
        for (var player = 0u; player < PLAYERS; player++) {
            bits[player] = bitcast<u32>(rewards[player]);
            pleach_trace(vec2u(bits[player], 0u));
            if bits[player] != 0u {
                atomicMax(&pleach_sums[PLEACH_EACH * player], pleach_exponent(bits[player]));
            }
        }
        if PLAYERS == 1u {
            rank = select(bits[0] | 0x80000000u, ~bits[0], bits[0] >= 0x80000000u);
            atomicMax(&pleach_sums[PLEACH_BEST], rank);
        }
    }

    workgroupBarrier();
    if plays {
        for (var player = 0u; player < PLAYERS; player++) {
            pleach_add_reward(PLEACH_EACH * player, bits[player]);
        }
        if PLAYERS == 1u && rank == atomicLoad(&pleach_sums[PLEACH_BEST]) {
            atomicMax(&pleach_sums[PLEACH_BEST + 1u], ~thread);
        }
    }

    workgroupBarrier();
    for (var sum = thread; sum < PLEACH_SUMS; sum += PLEACH_THREADS) {
        pleach_results[block.x * PLEACH_SUMS + sum] = atomicLoad(&pleach_sums[sum]);
    }
}
