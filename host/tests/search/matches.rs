//! Matches of any game.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pleach::matches::{Ending, Finished, Halt, Match, Player, Score, Searcher, Side};
use pleach::{Error, Game, Limits, Search, StopHandle, Turn};
use pleach_games::hex::{Hex, Move};
use pleach_oracles::{Generated, Line, legal_moves};

/// A side that chooses by a function of the position.
struct Rule<F>(F);

impl<G: Game, F: Fn(&G) -> Result<G::Move, Halt> + Sync> Side<G> for Rule<F> {
    fn player<'a>(&'a self, _: &'a StopHandle) -> Box<dyn Player<G> + 'a> {
        Box::new(self)
    }
}

impl<G: Game, F: Fn(&G) -> Result<G::Move, Halt>> Player<G> for &Rule<F> {
    fn begin(&mut self, _: &G, _: u64) -> Result<(), Halt> {
        Ok(())
    }

    fn choose(&mut self, position: &G) -> Result<G::Move, Halt> {
        self.0(position)
    }
}

fn first_move<G: Game>(position: &G) -> Result<G::Move, Halt> {
    Ok(legal_moves(position)[0])
}

fn games<G>(
    contest: &Match<G>,
    first: &dyn Side<G>,
    second: &dyn Side<G>,
) -> (Score, Vec<Finished<G>>)
where
    G: Game<Move: Send> + Send + Sync,
{
    let mut all = Vec::new();
    let score = contest.play_with_progress(first, second, |game, _| {
        all.push(game);
        Ok(())
    });
    all.sort_by_key(|game| game.number);
    (score.unwrap(), all)
}

#[test]
fn a_search_beats_a_fixed_rule_and_the_games_do_not_depend_on_the_jobs() {
    let board = Hex::new(5).unwrap();
    for keeps_tree in [true, false] {
        let builder = Search::builder(board).threads(1).memory(1 << 20);
        let search = Searcher::new(builder, Limits::new().playouts(500)).keep_tree(keeps_tree);
        let play = |jobs| {
            games(
                &Match::new(board).games(8).opening(2).seed(1).jobs(jobs),
                &search,
                &Rule(first_move),
            )
        };
        let ((score, one), (_, three)) = (play(1), play(3));
        assert_eq!(
            (score.wins, score.draws, score.losses, score.pairs),
            (8, 0, 0, [0, 0, 0, 0, 4])
        );
        assert!(one.iter().zip(&three).all(|(a, b)| a.moves == b.moves));
        for pair in one.chunks(2) {
            assert_eq!((&pair[0].seats[..], &pair[1].seats[..]), (&[0, 1][..], &[1, 0][..]));
            assert_eq!(pair[0].moves[..2], pair[1].moves[..2]);
        }
        assert_ne!(one[0].moves[..2], one[2].moves[..2]);
    }
}

#[test]
fn among_three_players_and_chance_each_seat_is_alone_in_turn_and_equal_sides_are_level() {
    let start = Generated::<3> { seed: 4, width: 4, depth: 7, chance: true };
    let (score, all) = games(
        &Match::new(start).games(60).opening(2).seed(1),
        &Rule(first_move),
        &Rule(first_move),
    );
    assert!(score.wins == score.losses && score.wins > 5, "{score:?}");
    let mut chances = 0;
    for game in &all {
        let mut position = start;
        for &mv in &game.moves {
            assert!(legal_moves(&position).contains(&mv));
            chances += u32::from(position.turn() == Turn::Chance && mv > 0);
            position.play(mv);
        }
        let best = |side| {
            (0..3)
                .filter(|&seat| game.seats[seat] == side)
                .map(|seat| position.rewards()[seat])
                .fold(0.0, f32::max)
        };
        assert_eq!((position.turn(), game.rewards), (Turn::Over, Some([best(0), best(1)])));
        assert_eq!(game.winner, (best(0) != best(1)).then_some(usize::from(best(1) > best(0))));
    }
    assert!(chances > 0);
    let mut seatings: Vec<_> = all[..6].iter().map(|game| &game.seats).collect();
    seatings.sort();
    seatings.dedup();
    assert_eq!(seatings.len(), 6);
}

#[test]
fn in_a_puzzle_each_side_plays_alone_and_the_better_game_is_kept() {
    let start = Generated::<1> { seed: 2, width: 5, depth: 4, chance: false };
    let last_move = Rule(|position: &Generated<1>| Ok(*legal_moves(position).last().unwrap()));
    let (score, all) =
        games(&Match::new(start).games(20).opening(2).seed(1), &Rule(first_move), &last_move);
    assert!(score.wins > 0 && score.losses > 0, "{score:?}");
    for game in all {
        let (mut end, [first, second]) = (start, game.rewards.unwrap());
        game.moves.iter().for_each(|&mv| end.play(mv));
        assert_eq!(
            (end.rewards()[0], game.seats[0]),
            (first.max(second), usize::from(second >= first))
        );
    }
    let endless = Match::new(Line { left: None, resolution: 1 }).games(1);
    let (_, all) = games(&endless, &Rule(first_move), &Rule(first_move));
    assert_eq!(
        (&all[0].ending, all[0].moves.len(), all[0].winner),
        (&Ending::TooLong, 10_000, None)
    );
}

#[test]
fn a_side_that_resigns_or_cheats_loses_and_one_that_fails_ends_the_match() {
    let (contest, fair) = (Match::new(Hex::new(3).unwrap()).games(2), Rule(first_move::<Hex>));
    let cheat = Rule(|_: &Hex| Ok(Move::at(0, 0)));
    let quitter = Rule(|_: &Hex| Err(Halt::Resigns));
    for (side, ending) in [
        (&cheat as &dyn Side<Hex>, Ending::Forfeited("played an illegal move".into())),
        (&quitter, Ending::Resigned),
    ] {
        let (score, all) = games(&contest, side, &fair);
        assert_eq!(score.losses, 2);
        assert!(all.iter().all(|game| game.ending == ending && game.rewards.is_none()));
    }
    let broken = Rule(|_: &Hex| Err(std::io::Error::other("no power").into()));
    assert!(
        matches!(contest.play(&fair, &broken), Err(Error::Match(cause)) if cause.to_string() == "no power")
    );
    assert_eq!(contest.play(&fair, &fair).unwrap().games(), 2, "the match can be played again");
    let panics = Rule(|_: &Hex| panic!("a bug"));
    assert!(catch_unwind(AssertUnwindSafe(|| contest.play(&panics, &fair))).is_err());

    let stop = StopHandle::new();
    let stopper = Rule(|board: &Hex| first_move(board).inspect(|_| stop.stop()));
    assert_eq!(contest.stop_handle(stop.clone()).play(&stopper, &fair).unwrap().games(), 0);

    let over = Match::new(Line { left: Some(0), resolution: 1 });
    assert!(matches!(over.play(&Rule(first_move), &Rule(first_move)), Err(Error::Unsuited(_))));
}

#[test]
fn a_sequential_test_ends_the_match_at_the_same_game_however_many_are_played_at_once() {
    use pleach::matches::{Sprt, Verdict};
    let (board, test) = (Hex::new(5).unwrap(), Sprt::new(0.0, 150.0).unwrap());
    let side = |playouts| {
        Searcher::new(
            Search::builder(board).threads(1).memory(1 << 20),
            Limits::new().playouts(playouts),
        )
    };
    for ([first, second], verdict) in [([300, 10], Verdict::Upper), ([10, 300], Verdict::Lower)] {
        let [alone, together] = [1, 3].map(|jobs| {
            let (contest, mut scores) = (
                Match::new(board).games(1000).opening(2).seed(1).jobs(jobs).sprt(test),
                Vec::new(),
            );
            let note = |game: pleach::matches::Finished<Hex>, score: Score| {
                assert_eq!(game.number, score.games());
                assert!(game.thinking.iter().all(|&(moves, _)| moves > 0));
                scores.push(score);
                Ok(())
            };
            let score = contest.play_with_progress(&side(first), &side(second), note).unwrap();
            assert_eq!((scores.pop(), test.verdict(score)), (Some(score), Some(verdict)));
            assert!(scores.iter().all(|&score| test.verdict(score).is_none()));
            score
        });
        assert_eq!((alone, 2 * alone.pairs.iter().sum::<u32>()), (together, alone.games()));
    }
}
