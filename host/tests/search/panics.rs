//! A panic at every call of every method of a game, in every kind of search.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};
use std::task::Poll;

use pleach::{
    BlockEvaluator, Builder, Device, Game, Guided, LaunchSize, Limits, Policy, Puct, Rave,
    RewardRange, Rng, Scheduler, Search, Sem, Settings, Total, Traces, Turn, random_playout,
};
use pleach_oracles::{Generated, legal_moves, rng};

#[derive(Default)]
struct Fuse {
    /// The calls that succeed before one panics; `None` if none will.
    left: Option<usize>,
    blown_in: BTreeSet<&'static str>,
}

/// Its methods are not inlined, so that the searches compile sooner.
struct Fragile(Generated<2>, Arc<Mutex<Fuse>>);

impl Fragile {
    #[inline(never)]
    fn call(&self, method: &'static str) {
        let mut fuse = self.1.lock().unwrap();
        let blows = fuse.left == Some(0);
        fuse.left = fuse.left.and_then(|left| left.checked_sub(1));
        if blows {
            fuse.blown_in.insert(method);
            drop(fuse);
            // This prints nothing, as `panic!` would.
            resume_unwind(Box::new(method));
        }
    }

    fn after<T>(&self, method: &'static str, answer: T) -> T {
        self.call(method);
        answer
    }
}

impl Clone for Fragile {
    #[inline(never)]
    fn clone(&self) -> Self {
        self.after("clone", Fragile(self.0, self.1.clone()))
    }
}

impl Game for Fragile {
    type Move = u16;
    type Rewards = [f32; 2];

    #[inline(never)]
    fn turn(&self) -> Turn {
        self.after("turn", self.0.turn())
    }

    #[inline(never)]
    fn legal_moves(&self, mut each: impl FnMut(u16)) {
        self.call("legal_moves");
        self.0.legal_moves(|mv| each(self.after("legal_moves", mv)));
    }

    #[inline(never)]
    fn play(&mut self, mv: u16) {
        self.call("play");
        self.0.play(mv);
    }

    #[inline(never)]
    fn rewards(&self) -> [f32; 2] {
        self.after("rewards", self.0.rewards())
    }

    #[inline(never)]
    fn reward_range(&self) -> RewardRange {
        self.after("reward_range", self.0.reward_range())
    }

    #[inline(never)]
    fn chance_weight(&self, outcome: u16) -> f32 {
        self.after("chance_weight", self.0.chance_weight(outcome))
    }

    #[inline(never)]
    fn playout_limit(&self) -> u32 {
        self.after("playout_limit", 100)
    }

    #[inline(never)]
    fn playout(&mut self, rng: &mut impl Rng) -> [f32; 2] {
        self.call("playout_limit");
        self.after("playout", random_playout(&mut self.0.clone(), rng))
    }

    #[inline(never)]
    fn playouts(positions: &mut [Self], rewards: &mut [[f32; 2]], rng: &mut impl Rng) {
        positions.first().inspect(|first| first.call("playouts"));
        positions
            .iter_mut()
            .zip(rewards)
            .for_each(|(position, reward)| *reward = position.playout(rng));
    }

    #[inline(never)]
    fn priors(&self) -> impl FnMut(u16) -> f32 {
        self.after("priors", |mv| self.after("priors", f32::from(mv + 1)))
    }

    #[inline(never)]
    fn move_numbers(&self) -> usize {
        self.after("move_numbers", 4)
    }

    #[inline(never)]
    fn move_number(&self, mv: u16) -> Option<usize> {
        self.after("move_number", Some(mv.into()))
    }

    #[inline(never)]
    fn traced_playouts(
        positions: &mut [Self],
        rewards: &mut [[f32; 2]],
        _: &mut Traces<'_>,
        rng: &mut impl Rng,
    ) {
        positions.first().inspect(|first| first.call("traced_playouts"));
        Self::playouts(positions, rewards, rng);
    }
}

/// A device that plays each leaf out once, and counts that for its whole block.
#[derive(Clone, Default)]
struct AtOnce(Vec<Total>);

impl Device<Fragile> for AtOnce {
    type Evaluator = AtOnce;

    fn usual_blocks(&self) -> usize {
        2
    }

    fn open(&self, _: &Fragile, _: LaunchSize) -> Result<AtOnce, &'static str> {
        Ok(AtOnce::default())
    }
}

impl BlockEvaluator<Fragile> for AtOnce {
    type Error = &'static str;

    fn launch(
        &mut self,
        leaves: &mut dyn Iterator<Item = (&Fragile, u32)>,
        seed: u64,
    ) -> Result<(), &'static str> {
        let block = |(leaf, playouts): (&Fragile, u32)| {
            let total =
                |reward| (0..playouts).fold(Total::default(), |all, _| all + Total::of(reward));
            leaf.clone().playout(&mut rng(seed)).map(total)
        };
        self.0 = leaves.flat_map(block).collect();
        Ok(())
    }

    fn poll(&mut self) -> Result<Poll<&[Total]>, &'static str> {
        Ok(Poll::Ready(&self.0))
    }
}

fn assert_true<P: Policy>(search: &Search<Fragile, P>, what: &str) {
    search.trees().iter().for_each(|tree| assert_eq!(tree.check(), Ok(()), "{what}"));
}

/// Builds, runs, advances, runs and restarts, with a panic at the first call, then at the second, and so
/// on. After each the trees are true, and the search goes on. Returns the methods that panicked.
fn each_call<P: Policy + Sync>(
    what: &str,
    policy: P,
    build: impl Fn(Builder<Fragile, P>) -> Result<Search<Fragile, P>, pleach::Error>,
) -> BTreeSet<&'static str> {
    let mut games = (0..).map(|seed| Generated { seed, width: 3, depth: 5, chance: true });
    let game = games.find(|game| game.turn() != Turn::Chance).unwrap();
    let fuse = Arc::<Mutex<Fuse>>::default();
    for calls in 0.. {
        let (root, mut search) = (Fragile(game, fuse.clone()), None);
        fuse.lock().unwrap().left = Some(calls);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let builder =
                Search::builder(root.clone()).policy(policy).threads(1).memory(1 << 14).seed(1);
            let search = search
                .insert(build(builder.settings(Settings::default().expand_after(1))).unwrap());
            let best = search.run(Limits::new().playouts(14)).unwrap().best_move().unwrap();
            search.tree_mut().add_playouts(&[best], 1, [0.5; 2]).unwrap();
            search.advance(&[best]).unwrap();
            search.run(Limits::new().playouts(4)).unwrap();
            search.restart(root.clone()).unwrap();
        }));
        let has_blown = fuse.lock().unwrap().left.take().is_none();
        let Err(panic) = outcome else {
            assert!(
                !has_blown && calls > 100,
                "{what}: call {calls} was the last, or its panic was lost"
            );
            break;
        };
        let method = panic.downcast::<&str>().unwrap_or_else(|other| resume_unwind(other));
        let what = format!("{what}, after a panic in {method}, call {calls}");
        let Some(search) = &mut search else { continue };
        assert_true(search, &what);
        let report = search.run(Limits::new().playouts(30)).expect(&what);
        let position = search.tree().position().0;
        assert!(search.trees().iter().all(|tree| tree.position().0 == position), "{what}");
        assert_eq!(report.moves.len(), legal_moves(&position).len(), "{what}");
        assert!(report.playouts == 30 || report.proof.is_some(), "{what}");
        assert_true(search, &what);
        search.tree_mut().prune(8);
        assert_true(search, &what);
    }
    std::mem::take(&mut fuse.lock().unwrap().blown_in)
}

#[test]
fn under_every_scheduler() {
    for &scheduler in Scheduler::ALL {
        each_call(&format!("{scheduler:?}"), Puct::default(), |builder| {
            let in_blocks = [Scheduler::Leaf, Scheduler::Block].contains(&scheduler);
            let builder = builder.scheduler(scheduler).threads(2);
            if in_blocks { builder.block_size(1) } else { builder }.build()
        });
    }
}

#[test]
fn under_every_policy_and_with_the_solver() {
    let solving = Settings::default().expand_after(1).solver(true);
    let mut methods = each_call("RAVE", Guided::new(Rave::default(), 1.0), |builder| {
        builder.settings(solving).build()
    });
    methods.extend(each_call("SEM", Sem::default(), Builder::build));
    methods
        .extend(each_call("PUCT", Puct::default(), |builder| builder.root_noise(1.0, 0.5).build()));
    methods
        .extend(each_call("a full pool", Puct::default(), |builder| builder.memory(200).build()));
    let all = "chance_weight clone legal_moves move_number move_numbers play playout playout_limit playouts \
               priors reward_range rewards traced_playouts turn";
    assert_eq!(Vec::from_iter(methods).join(" "), all);
}

#[test]
fn with_batches() {
    for (threads, size, memory) in [(1, 16, 1 << 14), (2, 4, 1 << 14), (1, 2, 300)] {
        each_call("batches", Puct::default(), |builder| {
            builder.threads(threads).memory(memory).build_with_batches(size, |requests| {
                requests.iter_mut().for_each(|request| request.answer([0.5; 2], |_| 1.0));
                Ok(())
            })
        });
    }
}

#[test]
fn with_a_device() {
    for (scheduler, hybrid) in
        [(Scheduler::Tree, true), (Scheduler::Block, false), (Scheduler::Leaf, false)]
    {
        each_call(&format!("a device under {scheduler:?}"), Puct::default(), |builder| {
            builder
                .scheduler(scheduler)
                .device(AtOnce::default())
                .block_size(1)
                .hybrid(hybrid)
                .build()
        });
    }
}
