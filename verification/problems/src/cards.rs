//! Whist: what the search may know, and how it does against a search of one guessed deal.

use pleach::{AnyGame, AnySearch, Hidden, Limits, Stream, Turn};
use pleach_oracles::rng;

use crate::whist::{Card, Whist};

const DEALS: u64 = 300;
const PLAYOUTS: u64 = 1000;

fn limits() -> Limits {
    Limits::new().playouts(PLAYOUTS)
}

fn by_information_sets(game: &Whist, seed: u64) -> pleach::Report<Card> {
    let search = AnySearch::hidden(game.clone()).threads(1).memory(1 << 20).seed(seed).build();
    search.unwrap().run(limits()).unwrap()
}

/// It has the same settings and policy, and takes its guess for the truth.
fn by_one_guess(game: &Whist, player: u8, seed: u64, random: &mut Stream) -> Card {
    let mut guess = game.clone();
    guess.redraw(player, random);
    let builder = AnySearch::builder(guess)
        .policy(pleach::Uct::new(0.7))
        .threads(1)
        .memory(1 << 20)
        .seed(seed);
    let search = builder.settings(pleach::Settings::default().expand_after(1)).build();
    search.unwrap().run(limits()).unwrap().best_move().unwrap()
}

/// At each move of some games, the others' cards are dealt anew, and the report must stay the same.
fn check_secrecy() {
    let (random, mut changed) = (&mut rng(1), 0);
    for seed in 0..5 {
        let mut game = Whist::new(random);
        while let Turn::Player(player) = game.turn() {
            let mut other = game.clone();
            other.redraw(player, random);
            changed += u32::from(other != game);
            let [one, other] = [&game, &other].map(|game| by_information_sets(game, seed));
            assert_eq!((&one.moves, one.nodes), (&other.moves, other.nodes));
            game.play(one.best_move().unwrap());
        }
    }
    assert!(changed > 100);
    println!("Whist: in {changed} positions, other hidden cards gave the same report");
}

/// The tricks that information sets take on `side`, in the deal of this `seed`.
fn tricks(seed: u64, side: u8) -> f64 {
    let random = &mut rng(seed);
    let mut game = Whist::new(random);
    while let Turn::Player(player) = game.turn() {
        let seed = pleach::Rng::next_u64(random);
        game.play(match player % 2 == side {
            true => by_information_sets(&game, seed).best_move().unwrap(),
            false => by_one_guess(&game, player, seed, random),
        });
    }
    8.0 * f64::from(game.rewards()[usize::from(side)])
}

pub fn check() {
    check_secrecy();
    // Each deal is played from both sides, which takes out the luck of the cards.
    let half = |first| {
        Vec::from_iter(
            (first..DEALS).step_by(2).map(|seed| (tricks(seed, 0) + tricks(seed, 1)) / 2.0),
        )
    };
    let means = std::thread::scope(|scope| {
        let other = scope.spawn(|| half(1));
        [half(0), other.join().unwrap()].concat()
    });
    let count = means.len() as f64;
    let mean = means.iter().sum::<f64>() / count;
    let margin = 1.96
        * (means.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / (count - 1.0) / count)
            .sqrt();
    println!(
        "Whist: against one guessed deal it takes {mean:.2} ± {margin:.2} of 8 tricks, in {DEALS} deals from both sides"
    );
    assert!(mean - margin > 4.0);
}
