//! The rules and the playouts of Go.

use pleach_core::InstructionSet;
use pleach_core::{Game, Inline, Node, Playouts, Settings, Tree, Turn, Uct, random_below};
use pleach_games::Colour;
use pleach_games::TunedPlayouts;
use pleach_games::go::reference::{self, Board};
use pleach_games::go::{Error, Go, KoRule, MAX_SIZE, MIN_SIZE, Move};
use pleach_oracles::{after_random_moves, assert_playouts_agree, legal_moves, memory, rng};

const RULES: [KoRule; 3] = [KoRule::Simple, KoRule::Situational, KoRule::Positional];

fn after(mut board: Go, moves: &str) -> Result<Go, Error> {
    moves.split_whitespace().try_for_each(|text| board.try_play(text.parse()?))?;
    Ok(board)
}

fn empty(size: usize) -> Go {
    Go::new(size).unwrap()
}

/// A board from its rows, top first, with Black to move.
fn drawn(rows: &[&str], rule: KoRule) -> Go {
    let mut board = empty(rows.len());
    for (row, text) in rows.iter().rev().enumerate() {
        for (column, mark) in text.chars().enumerate() {
            let stone = "XO".find(mark).map(|side| [Colour::Black, Colour::White][side]);
            board.set_stone(Move::at(column as u8, row as u8), stone).unwrap();
        }
    }
    board.set_ko_rule(rule);
    board
}

/// Whether `rule` lets the last of `history`, which are positions and their movers, lead to `next`.
fn allowed(rule: KoRule, history: &[(Board, Colour)], next: (Board, Colour)) -> bool {
    match rule {
        KoRule::Simple => history.iter().rev().nth(1) != Some(&next),
        KoRule::Situational => !history.contains(&next),
        _ => history.iter().all(|(board, _)| *board != next.0),
    }
}

#[test]
fn moves_hashes_and_scores_agree_with_the_plain_board_under_every_ko_rule() {
    let (random, mut refused) = (&mut rng(1), [0; 3]);
    let sizes = [2, 3, 3, 4, 5].repeat(12).into_iter().chain([9, 10, 11, 15, 16, 19]);
    for (size, index) in
        sizes.flat_map(|size| (0..if size < 9 { 3 } else { 1 }).map(move |index| (size, index)))
    {
        let (mut board, mut history) = (empty(size), Vec::new());
        board.set_ko_rule(RULES[index]);
        while board.turn() != Turn::Over && history.len() < 480 {
            let (plain, mover) = (Board::of(&board), board.to_move());
            history.push((plain, mover));
            let vertices = (0..size as u8)
                .flat_map(|row| (0..size as u8).map(move |column| Move::at(column, row)));
            let legal = vertices.filter(|&mv| {
                let verdict = plain
                    .after(mv, mover)
                    .map(|next| allowed(RULES[index], &history, (next, mover.opponent())));
                refused[index] += usize::from(verdict == Some(false));
                verdict == Some(true)
            });
            let legal: Vec<_> = legal.chain([Move::PASS]).collect();
            assert_eq!(legal_moves(&board), legal);
            assert_eq!(board.score(), plain.lead() as f32 - 7.5);

            let mv = legal[random_below(legal.len() as u32, random) as usize];
            board.try_play(mv).unwrap();
            assert_eq!(
                Some(Board::of(&board)),
                if mv == Move::PASS { Some(plain) } else { plain.after(mv, mover) }
            );
        }
        let mut fresh = empty(size);
        for (column, row) in
            (0..size as u8).flat_map(|row| (0..size as u8).map(move |column| (column, row)))
        {
            fresh.set_stone(Move::at(column, row), board.stone(column, row)).unwrap();
        }
        assert_eq!(board.hash(), fresh.hash());
    }
    assert!(refused.iter().all(|&count| count > 5), "{refused:?}");
}

#[test]
fn every_path_gives_the_results_of_the_reference_at_every_size_and_stage() {
    let random = &mut rng(1);
    for size in MIN_SIZE..=MAX_SIZE {
        let boards: Vec<_> = (0..if size < 10 { 150 } else { 21 })
            .map(|index| {
                let mut board = after_random_moves(
                    empty(size),
                    random_below(3 * (size * size) as u32 / 2, random) as usize,
                    random,
                );
                // Komi of all sizes, so that a wrong count shows in the winner.
                board.set_komi((index % 21) as f32 - 10.0).unwrap();
                board
            })
            .collect();
        assert_playouts_agree(TunedPlayouts::LIGHT, &boards, reference::playout, size as u64);
    }
}

/// Two chains, which share three kos and have no other liberty.
const TRIPLE_KO: [&str; 7] =
    ["XXO.OOO", "XXXOOOO", "XX.XOOO", "XXXOOOO", "XXO.OOO", "XXXOOOO", "XXXOOOO"];
const ROUND: &str = "d7 c5 d3 c7 d5";

#[test]
fn a_triple_ko_goes_round_only_under_simple_ko() {
    let close =
        |rule| after(drawn(&TRIPLE_KO, rule), &format!("{ROUND} c3")).map(|board| board.hash());
    assert_eq!(close(KoRule::Simple), Ok(drawn(&TRIPLE_KO, KoRule::Simple).hash()));
    assert_eq!(close(KoRule::Situational), Err(Error::Superko));
    assert_eq!(close(KoRule::Positional), Err(Error::Superko));
}

/// Counts the moves under `node` that repeat a position of their own line.
fn repetitions(node: Node<'_, Go>, position: &Go, line: &mut Vec<u64>) -> usize {
    line.push(position.hash());
    let below = node.children().map(|child| {
        let (mv, mut next) = (child.last_move().unwrap(), position.clone());
        next.play(mv);
        usize::from(mv != Move::PASS && line.contains(&next.hash()))
            + repetitions(child, &next, line)
    });
    let count = below.sum();
    line.pop();
    count
}

#[test]
fn the_tree_never_repeats_a_triple_ko_and_its_playouts_end() {
    let repeats = |rule| {
        let (board, random) = (drawn(&TRIPLE_KO, rule), &mut rng(1));
        let settings = Settings::default().expand_after(1);
        let mut tree =
            Tree::new(memory(1 << 16), board.clone(), Uct::new(50.0), settings, random).unwrap();
        tree.limit_playouts(20_000);
        tree.batch(Inline::<16, 512, 64>).search(&mut Playouts, random, || None).unwrap();
        repetitions(tree.root(), &board, &mut Vec::new())
    };
    assert!(repeats(KoRule::Simple) > 0, "the search is too shallow to tell");
    assert_eq!(repeats(KoRule::Positional), 0);
    assert_playouts_agree(
        TunedPlayouts::LIGHT,
        &vec![drawn(&TRIPLE_KO, KoRule::Simple); 40],
        reference::playout,
        1,
    );
}

#[test]
fn playouts_fill_no_own_eye() {
    let (mut board, random) =
        (drawn(&[".X.X.", "XXXXX", "XXXXX", "OOOOO", "O.O.O"], KoRule::Simple), &mut rng(1));
    for (komi, black) in [(4.5, 1.0), (5.0, 0.5), (5.5, 0.0)] {
        board.set_komi(komi).unwrap();
        assert!((0..50).all(|_| board.clone().playout(random)[0] == black));
    }
}

#[test]
fn each_illegal_move_has_its_reason() {
    for (moves, error) in [
        ("f1", Error::OffBoard { size: 5 }),
        ("i1", Error::Spelling),
        ("a1 a1", Error::Occupied(Colour::Black)),
        ("a2 e5 b1 a1", Error::Suicide),
        ("a2 b2 b1 c1 e5 a1 b1", Error::Ko),
        ("pass PASS a1", Error::GameOver),
    ] {
        assert_eq!(after(empty(5), moves).err(), Some(error), "{moves}");
    }
    assert_eq!(
        (Go::new(20).err(), empty(5).set_komi(f32::NAN)),
        (Some(Error::Size(20)), Err(Error::Komi))
    );
    assert_eq!(("J10".parse(), Move::at(18, 18).to_string()), (Ok(Move::at(8, 9)), "t19".into()));
}

#[test]
fn handicap_stones_are_where_the_protocol_puts_them() {
    for (size, stones, expected) in [
        (19, 2, "d4 q16"),
        (19, 3, "d4 d16 q16"),
        (19, 5, "d4 q4 k10 d16 q16"),
        (19, 6, "d4 q4 d10 q10 d16 q16"),
        (19, 9, "d4 k4 q4 d10 k10 q10 d16 k16 q16"),
        (9, 4, "c3 g3 c7 g7"),
    ] {
        let mut board = empty(size);
        board.place_handicap(stones).unwrap();
        let taken =
            legal_moves(&empty(size)).into_iter().filter(|mv| !legal_moves(&board).contains(mv));
        assert_eq!(taken.map(|mv| mv.to_string()).collect::<Vec<_>>().join(" "), expected);
        assert_eq!(board.to_move(), Colour::White);
    }
    assert_eq!(empty(8).place_handicap(5), Err(Error::Handicap { most: 4 }));
    assert_eq!(empty(6).place_handicap(2), Err(Error::Handicap { most: 0 }));
}

#[test]
fn ownership_is_that_of_the_heavy_playouts() {
    for (size, moves) in [(2, 1), (9, 40), (13, 101), (19, 300)] {
        let mut board = after_random_moves(empty(size), moves, &mut rng(1));
        board.forget_passes();
        let random = &mut rng(2);
        for _ in 0..10 {
            let rewards = InstructionSet::ALL.iter().map(|&set| {
                TunedPlayouts::HEAVY.up_to(set).run_one(&mut board.clone(), &mut random.clone())
            });
            let rewards: Vec<_> = rewards.collect();
            assert!(rewards.iter().all(|other| *other == rewards[0]));
            let (ownership, mut lead) = (board.ownership(1, random), 0.0);
            for index in 0..size * size {
                let vertex = Move::at((index % size) as u8, (index / size) as u8);
                lead +=
                    ownership.share(vertex, Colour::Black) - ownership.share(vertex, Colour::White);
                let owner = [Some(Colour::White), None, Some(Colour::Black)];
                assert_eq!(
                    board.owner(vertex),
                    owner[(Board::of(&board).point(index) + 1) as usize]
                );
            }
            assert_eq!([Colour::Black, Colour::White].map(|side| ownership.wins(side)), rewards[0]);
            assert_eq!(lead > board.komi(), rewards[0][0] == 1.0);
        }
    }
}

#[test]
fn stones_inside_a_living_group_are_dead() {
    let rows = [".X.XO.O", "XXXXOOO", "O.OXO.O", "O.XXOOO", "XXXXO.X", ".X.XOO.", "XXXXO.O"];
    let (board, mut dead) = (drawn(&rows, KoRule::Positional), Vec::new());
    board.dead_stones(&board.ownership(200, &mut rng(1)), |stone| dead.push(stone.to_string()));
    assert_eq!(dead, ["g3", "a4", "a5", "c5"]);
    let eyes = legal_moves(&board).into_iter().filter(|&mv| board.fills_an_eye(mv));
    assert_eq!(eyes.map(|mv| mv.to_string()).collect::<Vec<_>>(), ["a2", "c2", "a7", "c7"]);
}

#[test]
fn a_free_handicap_starts_on_the_star_points_and_may_fill_all_but_one_vertex() {
    for (size, count) in [(19, 12), (9, 4), (5, 3), (3, 8)] {
        let (mut board, mut fixed, mut told) =
            (Go::new(size).unwrap(), Go::new(size).unwrap(), Vec::new());
        board.place_free_handicap(count, |stone| told.push(stone)).unwrap();
        fixed.place_handicap(count.min(9)).ok();
        assert!(told.starts_with(&fixed.occupied().collect::<Vec<_>>()));
        told.sort();
        assert_eq!((told.len(), board.occupied().collect::<Vec<_>>()), (count, told));
        assert_eq!((usize::from(board.handicap()), board.to_move()), (count, Colour::White));
        assert!(board.place_free_handicap(2, drop).is_err());
    }
    assert!(
        [1, 9]
            .into_iter()
            .all(|count| Go::new(3).unwrap().place_free_handicap(count, drop).is_err())
    );
}
