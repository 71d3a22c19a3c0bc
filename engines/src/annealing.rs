//! SameGame by population annealing, after Koji Hukushima and Yukito Iba, *Population Annealing and Its Application to a Spin Glass*.
//!
//! Many [plans](Plan) cool side by side, in rounds. After each, copies of the better plans take the places of the worst.

use std::thread;

use pleach::Instant;
use pleach::nested::Solution;
use pleach::{
    InstructionSet, Limits, MAX_THREADS, StopReason, Stream, Streams, available_threads,
    random_seed, share, spawn_scoped,
};
use pleach_games::samegame::SameGame;
use pleach_games::samegame::annealing::{Climate, Plan, Tagged};

use crate::error::Error;
use crate::kinds::GameKind;
use crate::moves::Move;
use crate::options::Options;
use crate::tuning::Tuning;

const ROUNDS: u32 = 64;
/// The changes between two looks at the clock.
const STRETCH: u64 = 64;

/// A seed and a playout limit repeat the search exactly, on any number of threads.
pub fn run(
    start: SameGame,
    options: &Options,
    limits: Limits,
    progress: &mut dyn FnMut(&Solution<Move>),
) -> Result<Solution<Move>, Error> {
    let threads = options.threads.unwrap_or_else(available_threads);
    if !(1..=MAX_THREADS).contains(&threads) {
        return Err(pleach::Error::Threads(threads).into());
    } else if options.playout.is_some() {
        return Err(Error::invalid("annealing has no choice of playouts"));
    }
    let mut annealing = Annealing {
        start: Tagged::of(&start),
        limits: &limits,
        began: Instant::now(),
        threads,
        instruction_set: Tuning::of(GameKind::SameGame, options)?.instruction_set,
        streams: Streams::new(options.seed.unwrap_or_else(random_seed))
            .of_rank(options.rank.unwrap_or(0)),
        playouts: 0,
    };
    // Without a limit, each cooling takes twice as long as the one before.
    let (mut best, mut changes) = (Solution::of(Vec::new(), f32::MIN), 100_000u64);
    while best.stopped_by.is_none() {
        annealing.cool(changes, &mut |annealing, plan| {
            if plan.score() as f32 > best.reward {
                best = Solution::of(
                    plan.moves(&annealing.start).map(Move::SameGame).collect(),
                    plan.score() as f32,
                );
            }
            (best.playouts, best.elapsed) = (annealing.playouts, annealing.began.elapsed());
            best.stopped_by =
                if best.moves.is_empty() { Some(StopReason::Solved) } else { annealing.reason() };
            if best.stopped_by.is_none() {
                progress(&best);
            }
            best.stopped_by.is_none()
        })?;
        changes = changes.saturating_mul(2);
    }
    Ok(best)
}

struct Annealing<'a> {
    start: Tagged,
    limits: &'a Limits,
    began: Instant,
    threads: usize,
    instruction_set: InstructionSet,
    streams: Streams,
    /// The changes that have been tried, which count as playouts.
    playouts: u64,
}

struct Chain {
    plan: Plan,
    best: Plan,
    rng: Stream,
}

impl Annealing<'_> {
    /// Cools one population, within what is left of the limits or else with about so many `changes`. After each round, `goes_on` gets the best plan.
    fn cool(
        &mut self,
        changes: u64,
        goes_on: &mut dyn FnMut(&Self, &Plan) -> bool,
    ) -> Result<(), pleach::Error> {
        let time = self.limits.max_time().map(|time| time.saturating_sub(self.began.elapsed()));
        let playouts = self.limits.max_playouts().map(|all| all - self.playouts);
        let blocks = f64::from(self.start.left().iter().sum::<u16>().max(1));
        // A guess at the speed is enough to size the population.
        let expected =
            time.map(|time| (time.as_secs_f64() * self.threads as f64 * 3e7 / blocks) as u64);
        let all = playouts.into_iter().chain(expected).min().unwrap_or(changes);
        // Under a playout limit, the threads must make no difference.
        let least = if playouts.is_some() { 1 } else { self.threads };
        let mut chains =
            self.population(((all / 40_000).isqrt().clamp(2, 4096) as usize).max(least));
        let (began, commonest) =
            (Instant::now(), self.start.left().iter().copied().max().unwrap_or(0));
        let mut left = playouts.or(time.is_none().then_some(changes));
        for round in 0..ROUNDS {
            let climate = climate(round as f32 / (ROUNDS - 1) as f32, commonest);
            let share = left.map(|left| left.div_ceil((ROUNDS - round).into()));
            let until = time.and_then(|time| began.checked_add(time / ROUNDS * (round + 1)));
            let done = self.round(&mut chains, climate, share, until)?;
            (self.playouts, left) = (self.playouts + done, left.map(|left| left - done));
            let best = chains.iter().map(|chain| &chain.best).max_by_key(|best| best.score());
            if !goes_on(self, best.expect("there is a chain")) {
                break;
            }
            chains.sort_by(|a, b| b.plan.worth(climate).total_cmp(&a.plan.worth(climate)));
            // An eighth, on average over the rounds.
            let (count, replaced) = (chains.len(), (chains.len() + round as usize % 8) / 8);
            for index in 0..replaced.min(count / 2) {
                chains[count - 1 - index].plan = chains[index].plan.clone();
            }
        }
        Ok(())
    }

    /// Why it must stop, if it must.
    fn reason(&self) -> Option<StopReason> {
        let is_spent = Some(self.playouts) == self.limits.max_playouts();
        is_spent.then_some(StopReason::Playouts).or(self.limits.reached(self.began))
    }

    /// A colour that is nearly as common as the commonest may be easier to gather, so some plans hold that back.
    fn population(&mut self, count: usize) -> Vec<Chain> {
        let mut colours: Vec<_> = (0..).zip(self.start.left().iter().copied()).collect();
        colours.sort_by_key(|&(_, blocks)| std::cmp::Reverse(blocks));
        let least = f32::from(colours[0].1) * 0.92;
        let held = colours.iter().filter(|&&(_, blocks)| f32::from(blocks) >= least).cycle();
        let chain = |&(colour, _)| {
            let mut rng = self.streams.take_one();
            let plan = Plan::new(&self.start, colour, &mut rng);
            Chain { best: plan.clone(), plan, rng }
        };
        held.take(count).map(chain).collect()
    }

    /// Deals so many `changes` out to the `chains`, or the time `until` the round ends. Returns the changes that were tried.
    fn round(
        &self,
        chains: &mut [Chain],
        climate: Climate,
        changes: Option<u64>,
        until: Option<Instant>,
    ) -> Result<u64, pleach::Error> {
        let count = chains.len();
        let work = |(first, chains): (usize, &mut [Chain])| {
            let share = |index| changes.map_or(u64::MAX, |all| share(all, count, first + index));
            let (mut shares, mut done): (Vec<_>, _) = ((0..chains.len()).map(share).collect(), 0);
            while shares[0] > 0 {
                for (Chain { plan, best, rng }, share) in chains.iter_mut().zip(&mut shares) {
                    if until.is_some_and(|until| Instant::now() >= until)
                        || self.limits.reached(self.began).is_some()
                    {
                        return done;
                    }
                    let changes = STRETCH.min(*share);
                    plan.anneal(&self.start, changes, climate, best, self.instruction_set, rng);
                    (*share, done) = (*share - changes, done + changes);
                }
            }
            done
        };
        let each = chains.len().div_ceil(self.threads);
        let mut parts = (0..).step_by(each).zip(chains.chunks_mut(each));
        thread::scope(|scope| {
            let (first, spawn) = (parts.next(), |part| spawn_scoped(scope, move || work(part)));
            let others =
                parts.map(spawn).collect::<Result<Vec<_>, _>>().map_err(pleach::Error::Spawn)?;
            let own = first.map_or(0, work);
            Ok(own
                + others
                    .into_iter()
                    .map(|thread| thread.join().expect("annealing does not panic"))
                    .sum::<u64>())
        })
    }
}

/// The climate at this share of the cooling. A block of the `commonest` colour is worth about twice their number, and the temperature goes by that.
fn climate(share: f32, commonest: u16) -> Climate {
    let (hot, cold) = (60.0, 15.0);
    Climate {
        temperature: (hot + (cold - hot) * share) * f32::from(commonest.max(25)) / 53.0,
        bonus: 100.0 + 900.0 * share * share * share * share,
        per_block: 20.0,
    }
}
