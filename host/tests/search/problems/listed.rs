//! Moves of any type, against the same game with numbers for moves.

use std::cell::Cell;
use std::collections::HashSet;
use std::rc::Rc;

use pleach::problems::{Listed, Nth, check_any_game, random_outcome};
use pleach::{AnyGame, AnySearch, Error, Game, Puct, Rave, RewardRange, Search, TreeError, Turn};
use pleach_oracles::{Generated, counts, rng};

use super::{assert_refused, playouts};

/// Its moves are "#0", "#1" and so on.
#[derive(Clone)]
struct Worded(Generated<3>);

fn word(mv: u16) -> String {
    format!("#{mv}")
}

fn number(word: &str) -> u16 {
    word[1..].parse().unwrap()
}

impl AnyGame for Worded {
    type Move = String;
    type Rewards = [f32; 3];

    fn turn(&self) -> Turn {
        self.0.turn()
    }
    fn legal_moves(&self, mut each: impl FnMut(String)) {
        self.0.legal_moves(|mv| each(word(mv)));
    }
    fn play(&mut self, mv: String) {
        self.0.play(number(&mv));
    }
    fn rewards(&self) -> [f32; 3] {
        self.0.rewards()
    }
    fn reward_range(&self) -> RewardRange {
        self.0.reward_range()
    }
    fn chance_weight(&self, outcome: &String) -> f32 {
        self.0.chance_weight(number(outcome))
    }
    fn priors(&self) -> impl FnMut(&String) -> f32 {
        |mv| number(mv).into()
    }
}

fn game(seed: u64) -> Generated<3> {
    Generated { seed, width: 5, depth: 9, chance: true }
}

#[test]
fn words_grow_the_tree_that_numbers_do_and_are_reported_as_words() {
    for seed in 0..10 {
        assert_eq!(check_any_game(&Worded(game(seed)), 5, &mut rng(seed)), Ok(()));
        let mut plain =
            Search::builder(game(seed)).threads(1).side_lines(2).seed(seed).build().unwrap();
        let mut any = AnySearch::builder(Worded(game(seed)))
            .threads(1)
            .side_lines(2)
            .seed(seed)
            .build()
            .unwrap();
        for _ in 0..3 {
            let expected = plain.run(playouts(2000)).unwrap();
            let (found, named) = (any.run(playouts(2000)).unwrap(), expected.map_moves(word));
            assert_eq!((&found.moves, &found.main_line), (&named.moves, &named.main_line));
            assert_eq!(found.side_lines, named.side_lines);
            assert!(counts(any.listed().tree().root()) == counts(plain.tree().root()));
            let moves = expected.main_line.len().min(2);
            plain.advance(&expected.main_line[..moves]).unwrap();
            any.advance(&found.main_line[..moves]).unwrap();
            assert_eq!(any.position().0, *plain.tree().position());
        }
    }
}

#[test]
fn an_illegal_move_is_named_by_its_index_and_changes_nothing() {
    let mut search = AnySearch::builder(Worded(game(1))).build().unwrap();
    let before = search.run(playouts(500)).unwrap().moves;
    let outcome = search.advance(&[word(0), "resign".into()]);
    assert!(matches!(outcome, Err(Error::Tree(TreeError::IllegalMove { index: 1 }))));
    assert_eq!(search.run(playouts(0)).unwrap().moves, before);
    assert_refused(AnySearch::builder(Worded(game(1))).policy(Rave::default()).build(), "RAVE");
}

fn first_with(turn: impl Fn(Turn) -> bool) -> Worded {
    let suits =
        |game: &Generated<3>| turn(game.turn()) && pleach_oracles::legal_moves(game).len() == 5;
    Worded((0..).map(game).find(suits).unwrap())
}

#[test]
fn priors_and_a_network_see_the_games_own_moves() {
    let builder =
        || AnySearch::builder(first_with(|turn| turn != Turn::Chance)).policy(Puct::default());
    let report = builder().build().unwrap().run(playouts(0)).unwrap();
    assert!(
        report
            .moves
            .iter()
            .all(|row| (row.weight - f64::from(number(&row.mv)) / 10.0).abs() < 1e-6)
    );

    let (favourite, mut search) = (word(1), builder().batch_size(8).build().unwrap());
    let report = search.run_with_batches(playouts(50), |requests| {
        for request in requests {
            request.answer([0.5; 3], |nth| f32::from(request.position()[nth] == favourite));
        }
        Ok(())
    });
    assert_eq!(report.unwrap().best_move(), Some(favourite));
}

#[test]
fn outcomes_are_drawn_by_their_weights() {
    let (chance, random) = (first_with(|turn| turn == Turn::Chance), &mut rng(1));
    let mut drawn = [0.0f32; 5];
    for _ in 0..9000 {
        drawn[usize::from(number(&random_outcome(&chance, random).unwrap()))] += 0.001;
    }
    assert!(
        drawn
            .iter()
            .zip([1.0, 2.0, 3.0, 1.0, 2.0])
            .all(|(own, weight)| (own - weight).abs() < 0.15)
    );
    let choice = first_with(|turn| turn != Turn::Chance);
    assert!(
        random_outcome(&choice, random).unwrap_err().to_string().contains("chance is not to move")
    );
    assert_eq!(Listed::new(choice).line(&[Nth(4), Nth(0)]), ["#4", "#0"]);
}

/// Its one move is to pick a number, which it lists in any order. It counts its moves in a cell.
#[derive(Clone, Default)]
struct Unordered {
    picked: Option<u32>,
    is_sorted: bool,
    repeats: bool,
    plays: Rc<Cell<u32>>,
}

impl AnyGame for Unordered {
    type Move = Rc<u32>;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        if self.picked.is_some() { Turn::Over } else { Turn::Player(0) }
    }
    fn legal_moves(&self, each: impl FnMut(Rc<u32>)) {
        let mut moves = Vec::from_iter(HashSet::<u32>::from_iter(0..30));
        if self.is_sorted {
            moves.sort();
        }
        moves.extend(self.repeats.then_some(3));
        moves.into_iter().map(Rc::new).for_each(each);
    }
    fn play(&mut self, mv: Rc<u32>) {
        self.plays.set(self.plays.get() + 1);
        self.picked = Some(*mv);
    }
    fn rewards(&self) -> [f32; 1] {
        [f32::from(self.picked == Some(17))]
    }
}

#[test]
fn moves_that_repeat_or_change_their_order_are_refused() {
    let repeating = Unordered { is_sorted: true, repeats: true, ..Unordered::default() };
    for (game, words) in [(Unordered::default(), "in the same order"), (repeating, "listed twice")]
    {
        assert!(check_any_game(&game, 1, &mut rng(1)).unwrap_err().rule.contains(words));
        assert_refused(AnySearch::builder(game).build(), words);
    }
}

#[test]
fn a_game_and_moves_that_hold_an_rc_are_searched_here() {
    let game = Unordered { is_sorted: true, ..Unordered::default() };
    let mut search = AnySearch::builder(game.clone()).build().unwrap();
    let report = search.run_here(playouts(300)).unwrap();
    assert_eq!((report.best_move(), report.threads), (Some(Rc::new(17)), 1));
    assert!(game.plays.get() > 100);
    assert!(format!("{search:?}").contains("visits: 300"));
    assert_refused(search.restart(Unordered::default()), "in the same order");
}
