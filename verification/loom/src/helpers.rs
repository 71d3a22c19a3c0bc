//! The host's handing of jobs to threads that sleep. Loom fails a schedule in which every thread waits, and none of its waits
//! times out.

#[path = "../../../host/src/helpers/handover.rs"]
mod handover;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use handover::Handover;

use crate::setup::{explore, spawn};
use crate::sync::AtomicU64;

#[test]
fn each_job_runs_once_on_one_side_or_the_other() {
    explore(3, || {
        let shared = Arc::new((Handover::new(), AtomicU64::new(0)));
        // A load and a store, so the sum is right only if each job sees the last.
        let work = |sum: &AtomicU64, job: u64| {
            sum.store(sum.load(Relaxed) + job, Relaxed);
            job
        };
        let own = shared.clone();
        let helper = spawn(move || own.0.serve(Duration::MAX, |job| work(&own.1, job)));
        let (handover, sum) = &*shared;
        for (job, may_take_back) in [(1, true), (10, false), (100, true)] {
            handover.offer(job).unwrap();
            let taken = may_take_back.then(|| handover.take_back()).flatten();
            assert_eq!(
                taken.map(|job| work(sum, job)).or_else(|| handover.result(Duration::MAX, false)),
                Some(job)
            );
        }
        assert_eq!(sum.load(Relaxed), 111);
        handover.dismiss();
        assert_eq!(handover.offer(0), Err(0));
        helper.join().unwrap();
    });
}
