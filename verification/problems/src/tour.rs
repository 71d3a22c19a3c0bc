//! A travelling salesman, against the best tour by dynamic programming.

use pleach::{Game, Limits, Normalised, Policy, RewardRange, Search, Turn, Uct, random_fraction};
use pleach_oracles::rng;

const CITIES: usize = 13;
const MAPS: u64 = 20;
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
                ways[set | 1 << to][to] = ways[set | 1 << to][to].min(ways[set][from] + distances[from][to]);
            }
        }
    }
    ways[ways.len() - 1][0]
}

/// By how much the tour of each map is longer than the best, in percent.
fn excesses(policy: impl Policy + Sync, threads: usize) -> Vec<f32> {
    let excess = |seed| {
        let mut tour = Tour { distances: &map(seed), city: 0, visited: 0, length: 0.0 };
        let search = Search::builder(tour.clone()).policy(policy).threads(threads).seed(seed).build();
        let best = search.unwrap().run(Limits::new().playouts(PLAYOUTS)).unwrap().best_sequence.unwrap();
        best.moves.iter().for_each(|&city| tour.play(city));
        assert_eq!((best.moves.len(), tour.visited, best.is_finished), (CITIES, (1 << CITIES) - 1, true));
        assert_eq!(best.reward, -tour.length);
        100.0 * (tour.length / shortest(tour.distances) - 1.0)
    };
    (0..MAPS).map(excess).collect()
}

pub fn check() {
    if let Ok(c) = std::env::var("C") {
        for c in c.split(',') {
            println!("{c} {:.1?}", excesses(Normalised::new(Uct::new(c.parse().unwrap())), 1));
        }
        println!("sem {:.1?}", excesses(pleach::Sem::default(), 1));
        println!("uct {:.1?}", excesses(Uct::default(), 1));
    }
}
