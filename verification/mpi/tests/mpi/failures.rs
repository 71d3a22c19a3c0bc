//! Whatever goes wrong on one rank ends the job, within ten seconds and with a message.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command};
use std::time::Instant;

use crate::{SHARED_MEMORY, TCP, ending, is_mpich, mpirun};

/// Returns the status and standard error.
fn assert_fails(child: Child, message: &str) -> (i32, String) {
    let start = Instant::now();
    let (status, output, errors) = ending(child);
    // MPICH tells of a dead rank on standard output.
    let errors = if is_mpich() { errors + &output } else { errors };
    assert!(status != 0 && errors.contains(message), "{status}: {errors}");
    assert!(start.elapsed().as_secs() < 10, "{message}: {:?}", start.elapsed());
    (status, errors)
}

#[test]
fn a_fault_on_one_rank_ends_the_job() {
    for transport in [SHARED_MEMORY, TCP] {
        for (job, message) in [
            ("-np 3 rank panic", "a bug in the evaluator"),
            (
                "-np 2 pleach search hex --time 1h : -np 1 rank old",
                "rank 2 runs Pleach 0.0.1, but rank 0 runs Pleach",
            ),
            ("-np 1 rank old : -np 2 pleach search hex --time 1h", "but rank 0 runs Pleach 0.0.1"),
            ("-np 2 rank single", "MPI_THREAD_FUNNELED"),
            ("-np 2 rank off-main", "only the thread that started MPI"),
            (
                "-np 1 pleach search hex --device cuda : -np 1 env STAND_IN=devices=0 pleach search",
                "error: rank 1: ",
            ),
        ] {
            assert_fails(mpirun(transport, job).spawn().unwrap(), message);
        }
    }
}

#[test]
fn bad_input_is_reported_once() {
    for (arguments, message) in [
        ("search hex --size 99", "--size"),
        ("search hex --cluster sharing", "invalid value 'sharing'"),
        ("search go --position /no/such/file", "cannot read /no/such/file"),
        ("search hex --cluster reduce --share-depth 2", "only for --cluster share"),
        ("search hex --share-period 0", "at least 0.001 s"),
        ("search hex --cluster-timeout 0.5s", "at least 1s"),
        ("solve samegame --method nested --share-depth 2", "use --method tree"),
        ("solve samegame --method anneal --playout light", "no choice of playouts"),
        ("gtp go --memory 100", "bytes"),
    ] {
        let (status, errors) = assert_fails(
            mpirun(SHARED_MEMORY, &format!("-np 4 pleach {arguments}")).spawn().unwrap(),
            message,
        );
        assert_eq!((status, errors.matches("error: ").count()), (2, 1), "{errors}");
    }
}

#[test]
fn a_killed_rank_ends_the_job() {
    for (transport, which) in [(SHARED_MEMORY, "-n"), (TCP, "-n"), (TCP, "-o")] {
        let job = with_a_rank_signalled(transport, which, "-KILL");
        assert_fails(job, "signal 9");
    }
}

#[test]
fn a_rank_that_hangs_ends_the_job() {
    for transport in [SHARED_MEMORY, TCP] {
        assert_fails(
            with_a_rank_signalled(transport, "-n", "-STOP"),
            "has not answered rank 0 within 2s",
        );
    }
}

/// A job that is analysing, after its newest (`-n`) or its oldest (`-o`) rank has had a `signal`.
fn with_a_rank_signalled(transport: &str, which: &str, signal: &str) -> Child {
    let mut job = mpirun(transport, "-np 4 pleach gtp hex --memory 16M --cluster-timeout 2s")
        .spawn()
        .unwrap();
    writeln!(job.stdin.as_mut().unwrap(), "lz-analyze 1").unwrap();
    let mut lines = BufReader::new(job.stdout.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("info")));
    let mut parent = job.id().to_string();
    if is_mpich() {
        // Its ranks are the children of a proxy.
        let proxy = Command::new("pgrep").args(["-P", &parent]).output().unwrap().stdout;
        parent = String::from_utf8(proxy).unwrap().trim().into();
    }
    assert!(Command::new("pkill").args([signal, which, "-P", &parent]).status().unwrap().success());
    // The end of its input would end the job too.
    std::mem::forget(job.stdin.take());
    job
}
