//! The memory that the program holds beyond its cap, and how long a tiny search takes.
//!
//!     cargo bench -p pleach-cli --bench footprint

mod harness;

use std::process::ExitCode;
use std::time::Instant;

use harness::{conclude, finish, peak_resident, search, spread, start};

const MIB: u64 = 1 << 20;

/// Fills pools of rising size, so that each run sets a new peak.
fn memory_is_within_the_cap() -> bool {
    let mut met = true;
    let most = pleach::MAX_THREADS;
    for (cap, threads, packet) in
        [(1, 2, 64), (16, 64, 64), (64, 8, 65_535), (256, most, 64), (512, most, 65_535)]
    {
        let flags = format!(
            "hex --memory {cap}M --threads {threads} --packet {packet} --playouts 20M --expand-after 1"
        );
        assert!(finish(start(&mut search(&flags))).contains(r#""pool_full":true"#));
        let Some(peak) = peak_resident() else {
            println!("Resident memory is measured on Linux only, so it is skipped.");
            break;
        };
        let beyond = peak as f64 / MIB as f64 - cap as f64;
        println!(
            "cap {cap:5} MiB, {threads:4} threads, packet {packet:5}: {beyond:5.1} MiB beyond the cap (target 32)"
        );
        met &= beyond <= 32.0;
    }
    met
}

fn tiny_searches_are_prompt() -> bool {
    let mut met = true;
    for cap in [1, 1024, pleach::Pages::machine_limit() / MIB / 2] {
        let milliseconds = |_| {
            let clock = Instant::now();
            finish(start(&mut search(&format!("hex --memory {cap}M --playouts 1000"))));
            clock.elapsed().as_secs_f64() * 1e3
        };
        let [least, median, most] = spread((0..31).map(milliseconds).collect());
        println!(
            "cap {cap:5} MiB, 1,000 playouts: {median:.1} ms for the whole process \
             ({least:.1} to {most:.1}; target 20)"
        );
        met &= median <= 20.0;
    }
    met
}

fn main() -> ExitCode {
    conclude(memory_is_within_the_cap() & tiny_searches_are_prompt())
}
