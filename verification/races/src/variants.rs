//! The ways in which the core is broken, and the model that must notice each.

/// One edit to a file of `core/src`.
pub struct Variant {
    pub name: &'static str,
    pub file: &'static str,
    /// Text that occurs exactly once in the file.
    pub find: &'static str,
    pub replace: &'static str,
    /// The model that must fail.
    pub model: &'static str,
    /// What its failure must say.
    pub reason: &'static str,
}

const UNWRITTEN: &str = "a child was read before it was written";
const READER: &str = "expansion::a_reader_sees_all_of_the_children_or_none";
const REFUND: &str = "budget::cancelled_visits_leave_before_they_are_claimed_again";
const CANCEL: &str = "backup::cancelling_takes_out_only_its_own_visits";
const BACKUP: &str = "backup::no_update_is_lost";
const EXHAUSTION: &str = "allocation::the_cursor_stops_at_the_end_of_the_pool";

pub const VARIANTS: &[Variant] = &[
    Variant {
        name: "children are published with Relaxed",
        file: "tree/expand.rs",
        find: "Ordering::Release",
        replace: "Ordering::Relaxed",
        model: READER,
        reason: UNWRITTEN,
    },
    Variant {
        name: "a link is read with Relaxed",
        file: "tree/pool.rs",
        find: "Ordering::Acquire",
        replace: "Ordering::Relaxed",
        model: READER,
        reason: UNWRITTEN,
    },
    Variant {
        name: "playouts are refunded with Relaxed",
        file: "tree/budget.rs",
        find: "Ordering::Release",
        replace: "Ordering::Relaxed",
        model: REFUND,
        reason: "Causality violation",
    },
    Variant {
        name: "playouts are claimed with Relaxed",
        file: "tree/budget.rs",
        find: "Ordering::Acquire",
        replace: "Ordering::Relaxed",
        model: REFUND,
        reason: "Causality violation",
    },
    Variant {
        name: "W and N are written apart",
        file: "tree/view.rs",
        find: "let word = &self.pool.stats[step.node as usize];",
        replace: "let word = &self.pool.stats[step.node as usize];
            word.fetch_add(visits.into(), Ordering::Relaxed);
            let visits = 0u32;",
        model: "backup::selection_sees_no_torn_counts",
        reason: "W and N were torn apart",
    },
    Variant {
        name: "selection reads W and N apart",
        file: "policy/choice.rs",
        find: "*copy = word.load(Ordering::Relaxed);",
        replace: "*copy = word.load(Ordering::Relaxed) & 0xffff_ffff;
            *copy |= word.load(Ordering::Relaxed) & !0xffff_ffff;",
        model: "backup::selection_sees_no_torn_counts",
        reason: "W and N were torn apart",
    },
    Variant {
        name: "a reader reads W and N apart",
        file: "tree/node.rs",
        find: "self.packing.sum(self.stats)",
        replace: "self.packing.sum(self.pool.stats[self.slot].load(Ordering::Relaxed))",
        model: "backup::a_reader_sees_no_reward_without_its_visit",
        reason: "W and N were torn apart",
    },
    Variant {
        name: "a node is claimed by a load and a store",
        file: "tree/expand.rs",
        find: ".compare_exchange(",
        replace: ".split_compare_exchange(",
        model: "expansion::children_are_made_once",
        reason: "children were made twice",
    },
    Variant {
        name: "a distinct leaf is not kept claimed",
        file: "search/distinct.rs",
        find: "claim.hold();",
        replace: "drop(claim);",
        model: "distinct::a_leaf_is_pending_once_and_a_collision_is_refunded",
        reason: "a leaf is pending twice",
    },
    Variant {
        name: "a distinct leaf's children are published before their priors",
        file: "search/evaluator.rs",
        find: "let _published =",
        replace: "let _ =",
        model: "distinct::an_answered_leaf_shows_its_children_with_their_priors",
        reason: "children came before their priors",
    },
    Variant {
        name: "the cursor is bumped by a load and a store",
        file: "tree/pool.rs",
        find: ".fetch_update(",
        replace: ".split_fetch_update(",
        model: "allocation::families_that_just_fit_do_not_overlap",
        reason: "two families share their slots",
    },
    Variant {
        name: "playouts are claimed by a load and a store",
        file: "tree/budget.rs",
        find: ".fetch_update(",
        replace: ".split_fetch_update(",
        model: "budget::the_limit_is_met_exactly",
        reason: "the playouts granted are not the limit",
    },
    Variant {
        name: "playouts are refunded by a load and a store",
        file: "tree/budget.rs",
        find: ".fetch_sub(",
        replace: ".split_fetch_sub(",
        model: CANCEL,
        reason: "the root's visits are not the playouts claimed",
    },
    Variant {
        name: "visits are added by a load and a store",
        file: "tree/view.rs",
        find: ".fetch_add(playouts",
        replace: ".split_fetch_add(playouts",
        model: BACKUP,
        reason: "an update of the",
    },
    Variant {
        name: "rewards are added by a load and a store",
        file: "tree/view.rs",
        find: ".fetch_add(gain",
        replace: ".split_fetch_add(gain",
        model: BACKUP,
        reason: "an update of the",
    },
    Variant {
        name: "raw sums are added by a load and a store",
        file: "tree/columns/moments.rs",
        find: ".fetch_update(",
        replace: ".split_fetch_update(",
        model: "backup::raw_sums_are_never_lost_and_never_give_nan",
        reason: "a raw sum was lost",
    },
    Variant {
        name: "visits are cancelled by a load and a store",
        file: "tree/view.rs",
        find: ".fetch_sub(",
        replace: ".split_fetch_sub(",
        model: CANCEL,
        reason: "an update of the",
    },
    Variant {
        name: "the greatest depth is raised by a load and a store",
        file: "search/iteration.rs",
        find: ".fetch_max(",
        replace: ".split_fetch_max(",
        model: "search::on_two_threads_that_meet_in_an_expansion",
        reason: "the greatest depth was lost",
    },
    Variant {
        name: "a new batch is counted by a load and a store",
        file: "search/batch.rs",
        find: ".fetch_add(",
        replace: ".split_fetch_add(",
        model: "backup::every_open_batch_is_counted",
        reason: "a batch is still open",
    },
    Variant {
        name: "a dropped batch is counted by a load and a store",
        file: "search/batch.rs",
        find: ".fetch_sub(",
        replace: ".split_fetch_sub(",
        model: "backup::every_open_batch_is_counted",
        reason: "a batch is still open",
    },
    Variant {
        name: "allocation does not check for exhaustion",
        file: "tree/pool.rs",
        find: "count <= capacity - used as usize",
        replace: "capacity > 0",
        model: EXHAUSTION,
        reason: "out of range for slice",
    },
    Variant {
        name: "a failed allocation still moves the cursor",
        file: "tree/pool.rs",
        find: "let root = self.stats[ROOT].load(Ordering::Relaxed);",
        replace: "let root = self.stats[ROOT].load(Ordering::Relaxed);
            self.cursor.used.0.fetch_add(count as u32, Ordering::Relaxed);",
        model: EXHAUSTION,
        reason: "the cursor passed the end of the pool",
    },
    Variant {
        name: "the budget lets one visit past the ceiling",
        file: "tree/budget.rs",
        find: "(ceiling, StopReason::VisitLimit)",
        replace: "(ceiling + 1, StopReason::VisitLimit)",
        model: "budget::visits_stop_at_the_ceiling",
        reason: "N carried into W",
    },
    Variant {
        name: "untried children are found only through the parent's visits",
        file: "policy/score.rs",
        find: "f32::INFINITY",
        replace: "0.0",
        model: "expansion::no_untried_child_is_lost",
        reason: "an untried child was passed over",
    },
    Variant {
        name: "a proof is set by a load and a store",
        file: "search/solver.rs",
        find: ".fetch_or(",
        replace: ".split_fetch_or(",
        model: "knowledge::a_proof_and_the_counts_beside_it_lose_nothing",
        reason: "a proof overwrote counts",
    },
    Variant {
        name: "a proved child does not carry its proof up again",
        file: "search/solver.rs",
        find: "if let Some(proof) = proof {",
        replace: "if let Some(proof) = proof.filter(|_| visits_before == 0) {",
        model: "knowledge::the_last_two_proofs_reach_the_root",
        reason: "a proof did not reach the root",
    },
    Variant {
        name: "all-moves-as-first counts are added by a load and a store",
        file: "tree/columns/amaf.rs",
        find: ".fetch_add(",
        replace: ".split_fetch_add(",
        model: "knowledge::no_all_moves_as_first_count_is_lost",
        reason: "an all-moves-as-first count was lost",
    },
    Variant {
        name: "clamped rewards are counted by a load and a store",
        file: "tree/clamping.rs",
        find: ".fetch_add(",
        replace: ".split_fetch_add(",
        model: "backup::no_clamped_reward_goes_uncounted",
        reason: "a clamped reward was not counted",
    },
];
