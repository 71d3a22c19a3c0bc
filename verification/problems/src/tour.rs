//! A travelling salesman, against the best tour by dynamic programming.

use pleach::{
    Builder, Game, Limits, Normalised, Policy, RewardRange, Scheduler, Search, Settings, Turn, Uct,
    random_fraction,
};
use pleach_oracles::rng;

const CITIES: usize = 13;
const MAPS: std::ops::Range<u64> = 100..110;
const PLAYOUTS: u64 = 1_000_000;

type Distances = [[f32; CITIES]; CITIES];

/// It starts in city 0, and its last move goes back there.
#[derive(Clone)]
struct Tour<'a> {
    distances: &'a Distances,
    city: u8,
    visited: u16,
    length: f32,
}

impl Game for Tour<'_> {
    type Move = u8;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        if self.visited & 1 == 1 { Turn::Over } else { Turn::Player(0) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        let first = u8::from(self.visited.count_ones() < CITIES as u32 - 1);
        (first..CITIES as u8).filter(|city| self.visited >> city & 1 == 0).for_each(each);
    }

    fn play(&mut self, city: u8) {
        self.length += self.distances[usize::from(self.city)][usize::from(city)];
        (self.city, self.visited) = (city, self.visited | 1 << city);
    }

    fn rewards(&self) -> [f32; 1] {
        [-self.length]
    }

    /// The cities lie in a unit square, so the tours are about 3 to 9 long.
    fn reward_range(&self) -> RewardRange {
        RewardRange::new(-1000.0, 0.0)
    }
}

fn map(seed: u64) -> Distances {
    let random = &mut rng(seed);
    let cities = [(); CITIES].map(|()| (random_fraction(random), random_fraction(random)));
    cities.map(|from| cities.map(|to| (from.0 - to.0).hypot(from.1 - to.1)))
}

/// After Held and Karp: the shortest way through each set of cities to each of them.
fn shortest(distances: &Distances) -> f32 {
    let mut ways = vec![[f32::INFINITY; CITIES]; 1 << CITIES];
    ways[0][0] = 0.0;
    for set in 0..ways.len() {
        for (from, to) in (0..CITIES).flat_map(|from| (0..CITIES).map(move |to| (from, to))) {
            let is_open = set >> to & 1 == 0 && set & 1 == 0;
            if is_open {
                ways[set | 1 << to][to] =
                    ways[set | 1 << to][to].min(ways[set][from] + distances[from][to]);
            }
        }
    }
    ways[ways.len() - 1][0]
}

/// By how much the tour of each map is longer than the best, in percent.
fn excesses<P: Policy + Sync>(
    set_up: impl Fn(Builder<Tour<'_>>) -> Builder<Tour<'_>, P>,
) -> Vec<f32> {
    let excess = |seed| {
        let mut tour = Tour { distances: &map(seed), city: 0, visited: 0, length: 0.0 };
        let mut search =
            set_up(Search::builder(tour.clone()).threads(2).seed(seed)).build().unwrap();
        let best = search.run(Limits::new().playouts(PLAYOUTS)).unwrap().best_sequence.unwrap();
        best.moves.iter().for_each(|&city| tour.play(city));
        assert_eq!(
            (best.moves.len(), tour.visited, best.is_finished),
            (CITIES, (1 << CITIES) - 1, true)
        );
        assert_eq!(best.reward, -tour.length);
        100.0 * (tour.length / shortest(tour.distances) - 1.0)
    };
    MAPS.map(excess).collect()
}

pub fn check() {
    let many = excesses(|builder| {
        let builder = builder
            .policy(Normalised::new(Uct::new(0.1)))
            .settings(Settings::default().expand_after(1));
        builder.scheduler(Scheduler::Block).blocks(1000).block_size(1)
    });
    let one = excesses(|builder| builder.policy(Normalised::new(Uct::new(3.0))));
    let plain = excesses(|builder| builder);
    for (name, excesses) in
        [("1,000 small trees", &many), ("one tree under Normalised", &one), ("plain UCT", &plain)]
    {
        let near = excesses.iter().filter(|&&excess| excess < 1.0).count();
        let worst = excesses.iter().copied().fold(0.0, f32::max);
        println!(
            "Tours by {name}: all are whole, {near} of {} are within 1% of the best, and the worst is {worst:.1}% longer",
            excesses.len()
        );
    }
    assert!(many.iter().all(|&excess| (-0.001..1.0).contains(&excess)));
}
