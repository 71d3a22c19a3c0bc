//! The library on a communicator of its caller's. The assertions are in `src/rank.rs`.

use std::path::Path;

use crate::{SHARED_MEMORY, TCP, mpirun, output};

#[test]
fn totals_are_exact_and_only_moves_are_found() {
    for transport in [SHARED_MEMORY, TCP] {
        for (quarter, ranks) in [1, 2, 4, 8].into_iter().enumerate() {
            let job = format!("-np {ranks} rank only-move {quarter}");
            let printed = output(&mut mpirun(transport, &job));
            assert_eq!(printed, format!("done on {ranks} ranks\n"));
        }
    }
}

#[test]
fn two_halves_of_the_world_search_apart() {
    assert_eq!(
        output(&mut mpirun(SHARED_MEMORY, "-np 4 rank halves 0")),
        "done on 2 ranks\n".repeat(2)
    );
}

#[test]
fn what_one_rank_learns_changes_where_another_searches() {
    for transport in [SHARED_MEMORY, TCP] {
        assert_eq!(output(&mut mpirun(transport, "-np 3 rank learn")), "done on 3 ranks\n");
    }
}

#[test]
fn a_slow_rank_does_not_make_rank_0_wait() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("slow");
    std::fs::remove_dir_all(&folder).ok();
    std::fs::create_dir_all(&folder).unwrap();
    assert_eq!(
        output(mpirun(TCP, "-np 2 rank slow").arg(folder.join("flag"))),
        "done on 2 ranks\n"
    );
}

#[test]
fn messages_may_be_empty_on_some_ranks_or_on_all() {
    for ranks in [1, 3] {
        let printed = output(&mut mpirun(SHARED_MEMORY, &format!("-np {ranks} rank empty")));
        assert_eq!(printed, format!("done on {ranks} ranks\n"));
    }
}
