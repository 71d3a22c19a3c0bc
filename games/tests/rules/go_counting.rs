//! Go's rule sets, and the count at the end of a game.

use pleach_core::{Game, Turn, random_below};
use pleach_games::Colour::{self, Black, White};
use pleach_games::TunedPlayouts;
use pleach_games::go::reference::{self, Board};
use pleach_games::go::{Error, Go, KoRule, Move, Rules, Status};
use pleach_oracles::{after_random_moves, assert_playouts_agree, data, legal_moves, rng};

const ALL: [Rules; 5] =
    [Rules::Chinese, Rules::Japanese, Rules::Aga, Rules::NewZealand, Rules::TrompTaylor];

fn under(rules: Rules, size: usize) -> Go {
    let mut board = Go::new(size).unwrap();
    board.set_rules(rules);
    board
}

fn after(mut board: Go, moves: &str) -> Go {
    moves.split(' ').for_each(|text| board.try_play(text.parse().unwrap()).unwrap());
    board
}

fn vertices(size: usize) -> impl Iterator<Item = Move> {
    (0..size * size).map(move |index| Move::at((index % size) as u8, (index / size) as u8))
}

/// Asserts that the count finds the statuses of a picture, whose rows are given from the top: `x` and `o`
/// are dead, and `#` and `@` are Black's and White's in seki. It does so for each symmetry, with the colours
/// exchanged in half of them, and without komi.
fn assert_count(picture: &str, rules: Rules, margin: f32) {
    let rows: Vec<_> = picture.split_whitespace().map(str::as_bytes).collect();
    let last = rows.len() - 1;
    for symmetry in 0..8 {
        let mark = |vertex: Move| {
            let [x, y] = <[u8; 2]>::from(vertex.cell().unwrap()).map(usize::from);
            let [x, y] = if symmetry & 4 == 0 { [x, y] } else { [y, x] };
            rows[if symmetry & 2 == 0 { last - y } else { y }]
                [if symmetry & 1 == 0 { x } else { last - x }]
        };
        let (mut board, sides) = (
            under(rules, rows.len()),
            if symmetry % 3 == 0 { [Black, White] } else { [White, Black] },
        );
        board.set_komi(0.0).unwrap();
        let kind = |vertex| b"XOxo#@".iter().position(|&known| known == mark(vertex));
        vertices(rows.len())
            .for_each(|at| board.set_stone(at, kind(at).map(|kind| sides[kind % 2])).unwrap());
        let count = board.count(100);
        for vertex in vertices(rows.len()) {
            let status =
                kind(vertex).map(|kind| [Status::Alive, Status::Dead, Status::Seki][kind / 2]);
            assert_eq!(
                count.status(vertex),
                status,
                "{vertex} in symmetry {symmetry} of\n{picture}"
            );
        }
        assert_eq!(count.margin(), if sides[0] == Black { margin } else { -margin }, "{picture}");
    }
}

#[test]
fn each_rule_set_has_its_compensation_its_ko_and_its_names() {
    let expected = [
        (4.0, KoRule::Positional),
        (0.0, KoRule::Simple),
        (3.0, KoRule::Situational),
        (0.0, KoRule::Situational),
        (0.0, KoRule::Positional),
    ];
    for (rules, (compensation, ko)) in ALL.into_iter().zip(expected) {
        let mut board = under(rules, 9);
        board.place_handicap(4).unwrap();
        let points = if rules == Rules::Japanese { 77.0 } else { 81.0 };
        assert_eq!((board.score(), board.ko_rule()), (points - 7.5 - compensation, ko), "{rules}");
        assert_eq!(rules.to_string().parse(), Ok(rules));
    }
    assert_eq!(
        ["new_zealand", "NZ", "Korean rules"].map(str::parse),
        [3, 3, 1].map(|at| Ok(ALL[at]))
    );
    assert_eq!("old chinese".parse::<Rules>(), Err(Error::Rules));
}

#[test]
fn suicide_prisoners_and_territory_agree_with_the_plain_board() {
    let (random, mut suicides) = (&mut rng(1), 0);
    for (rules, size) in
        ALL.into_iter().flat_map(|rules| [3, 4, 4, 5, 5, 11, 16].map(|size| (rules, size)))
    {
        let (mut board, mut prisoners, mut seen) = (under(rules, size), [0; 2], Vec::new());
        while board.turn() != Turn::Over && seen.len() < 400 {
            let (plain, mover, legal) = (Board::of(&board), board.to_move(), legal_moves(&board));
            seen.push(plain);
            for mv in vertices(size).filter(|_| size < 6 && rules == Rules::TrompTaylor) {
                let (column, row) = mv.cell().unwrap();
                let next =
                    || plain.after(mv, mover).unwrap_or_else(|| plain.after_suicide(mv, mover).0);
                let is_legal = board.stone(column, row).is_none() && !seen.contains(&next());
                assert_eq!(legal.contains(&mv), is_legal, "{mv}");
            }
            let mv = legal[random_below(legal.len() as u32, random) as usize];
            board.try_play(mv).unwrap();
            let next =
                mv.cell().map_or(Some(plain), |_| plain.after(mv, mover)).unwrap_or_else(|| {
                    let (next, lost) = plain.after_suicide(mv, mover);
                    assert!(
                        rules.allows_suicide() && lost > 1,
                        "{rules} rules allowed suicide at {mv}"
                    );
                    prisoners[mover.opponent() as usize] += lost as i32;
                    suicides += 1;
                    next
                });
            prisoners[mover as usize] +=
                plain.stones(mover.opponent()) - next.stones(mover.opponent());
            assert_eq!(Board::of(&board), next);
            assert_eq!([Black, White].map(|side| board.prisoners(side) as i32), prisoners);
            let empty = next.lead() - next.stones(Black) + next.stones(White);
            let lead = if rules == Rules::Japanese {
                empty + prisoners[0] - prisoners[1]
            } else {
                next.lead()
            };
            assert_eq!(board.score(), lead as f32 - 7.5);
        }
    }
    assert!(suicides > 10, "{suicides}");
}

#[test]
fn playouts_are_scored_by_the_rules_in_force() {
    let random = &mut rng(1);
    let boards = (0..200).map(|index| {
        let mut board = under(ALL[index % 5], 5).with_encore();
        board.set_handicap(index as u16 % 7);
        board.set_komi((index % 21) as f32 - 10.0).unwrap();
        after_random_moves(board, index % 43, random)
    });
    assert_playouts_agree(TunedPlayouts::LIGHT, &boards.collect::<Vec<_>>(), reference::playout, 1);
}

#[test]
fn in_the_encore_a_dead_stone_is_captured_for_nothing() {
    let moves = "c1 d1 c2 d2 c3 d3 c4 d4 c5 d5 b2 e2 b4 e4 pass a3 pass pass";
    let stopped = after(under(Rules::Japanese, 5), moves);
    let encore = after(under(Rules::Japanese, 5).with_encore(), moves);
    assert_eq!((stopped.turn(), encore.turn()), (Turn::Over, Turn::Player(0)));
    let end = after(encore, "a2 pass a4 pass b3 pass pass");
    assert_eq!((end.turn(), end.score()), (Turn::Over, stopped.count(100).margin()));
    assert_eq!(after(under(Rules::Aga, 5).with_encore(), moves).turn(), Turn::Over);
}

#[test]
fn a_lenient_move_may_repeat_a_position_or_be_suicide_but_not_take_a_ko_back() {
    let lenient = |rules, moves: &str| {
        let (moves, last) = moves.rsplit_once(' ').unwrap();
        let (board, last) = (after(under(rules, 5), moves), last.parse().unwrap());
        (board.clone().try_play(last).err(), board.clone().try_play_leniently(last).err())
    };
    let [suicide, superko, ko] = [Error::Suicide, Error::Superko, Error::Ko].map(Some);
    assert_eq!(lenient(Rules::Chinese, "b1 a2 c2 b2 d1 e5 a1 c1 b1"), (superko, None));
    assert_eq!(lenient(Rules::Chinese, "a1 a2 e5 b2 e4 c1 b1"), (suicide, None));
    assert_eq!(lenient(Rules::Chinese, "a2 e5 b1 a1"), (suicide, suicide));
    assert_eq!(lenient(Rules::NewZealand, "a2 e5 b1 a1"), (suicide, None));
    assert_eq!(lenient(Rules::Japanese, "a2 b2 b1 c1 e5 a1 b1"), (ko, ko));
}

#[test]
fn a_move_is_avoided_by_one_side_for_so_many_moves() {
    let (mut board, [a1, b2]) = (under(Rules::Chinese, 3), [Move::at(0, 0), Move::at(1, 1)]);
    for (colour, mv, moves) in
        [(Black, a1, 3), (Black, b2, 1), (White, b2, 2), (Black, Move::PASS, 1)]
    {
        board.avoid(colour, mv, moves).unwrap();
    }
    let mut missing = Vec::new();
    for text in ["c1", "c2", "c3", "a3", "b3"] {
        // A copy into an old position must carry the bans, as those of a search do.
        let mut copy = under(Rules::Chinese, 3);
        copy.clone_from(&board);
        missing.push([a1, b2, Move::PASS].map(|mv| !legal_moves(&copy).contains(&mv)));
        board = after(board, text);
    }
    assert_eq!(
        missing,
        [[true; 3], [false, true, false], [true, false, false], [false; 3], [false; 3]]
    );
    legal_moves(&board).into_iter().for_each(|mv| board.avoid(White, mv, 1).unwrap());
    assert_eq!(legal_moves(&board), [Move::PASS]);
    assert_eq!(board.avoid(White, Move::at(3, 0), 1), Err(Error::OffBoard { size: 3 }));
}

#[test]
fn bent_four_in_the_corner_is_dead_and_on_the_side_it_is_seki() {
    let corner =
        "XXX.oX... .ooooX.X. ooXXXX... XXX..X... ..XXXXXXX XXXXXXOOO OOOOOOO.. ......... .........";
    assert_count(corner, Rules::Chinese, 51.0 - 30.0);
    assert_count(corner, Rules::Japanese, 17.0 + 2.0 * 7.0 - 20.0);
    let side =
        "@.###.@X. @@@@@@@XX XXXXXXXX. ..X.....X XXXXXXXXX OOOOOOOOO ......... ......... .........";
    assert_count(side, Rules::Japanese, 9.0 - 27.0);
}

#[test]
fn a_false_eye_in_seki_stays_and_is_area_but_no_territory() {
    let seki =
        ".@.#O.O.. #@##OOOOO .##OO.O.. ##OOOOOOO OOOXXXXXX XXXX..... ......... ......... .........";
    assert_count(seki, Rules::Chinese, 51.0 - 28.0);
    assert_count(seki, Rules::Japanese, 32.0 - 6.0);
}

#[test]
fn a_point_that_must_be_connected_is_no_territory() {
    // Once White has taken the neutral point at e1, Black's stone beside it is in atari.
    let board = "..XO... ..XO... ..XO... ..XO... ..XO... ..XOOO. ...X.O.";
    assert_count(&board.replace("...X.O.", "..XX.O."), Rules::Japanese, 14.0 - 17.0);
    assert_count(&board.replace("...X.O.", ".X.X.O."), Rules::Japanese, 13.0 - 17.0);
}

#[test]
fn under_tromp_taylor_rules_no_stone_is_dead() {
    assert_count("..XO. .XXOO o.XO. .XXOO ..XO.", Rules::NewZealand, 5.0);
    assert_count("..XO. .XXOO O.XO. .XXOO ..XO.", Rules::TrompTaylor, 7.0 - 11.0);
}

/// Each file has a grid of stones, and then a grid that marks those that the players took off.
#[test]
fn the_dead_stones_of_real_games_are_found() {
    let Some(folder) = data::path("go/dead-stones") else { return };
    let (mut wrong, mut all) = (Vec::new(), 0);
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let text = std::fs::read_to_string(&path).unwrap();
        let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().ok()).collect();
        let rows: Vec<Vec<i8>> =
            text.lines().filter_map(numbers).filter(|row: &Vec<_>| !row.is_empty()).collect();
        let size = rows.len() / 2;
        let at = |grid: usize, vertex: Move| {
            let (column, row) = vertex.cell().unwrap();
            rows[grid * size + size - 1 - usize::from(row)][usize::from(column)]
        };
        let stone = |vertex| -> Option<Colour> {
            [Some(White), None, Some(Black)][(at(0, vertex) + 1) as usize]
        };
        let mut board = under(Rules::Chinese, size);
        vertices(size).for_each(|vertex| board.set_stone(vertex, stone(vertex)).unwrap());
        let count = board.count(100);
        let agrees = |vertex| (count.status(vertex) == Some(Status::Dead)) == (at(1, vertex) != 0);
        if !vertices(size).filter(|&vertex| stone(vertex).is_some()).all(agrees) {
            wrong.push(path.file_stem().unwrap().to_string_lossy().into_owned());
        }
        all += 1;
    }
    // Its players took off a group that shares its last four liberties with its neighbour's last four.
    assert_eq!((all, wrong), (27, vec!["hard-12257987".to_string()]));
}
