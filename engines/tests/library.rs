//! The engines as a library. The program's tests cover the rest, since it only calls them.

use pleach::matches::Match;
use pleach::{Guided, Limits, Policy, Puct, Rave, Search, Sem, SpMcts, Uct};
use pleach_engines::gtp::Server;
use pleach_engines::matches::{Entrant, record};
use pleach_engines::{
    Engine, Error, GameKind, Line, Move, Options, Player, PolicyKind, Position, Setup, Tuning,
    picture,
};
use pleach_games::TunedPlayouts;
use pleach_games::go::Rules;
use pleach_games::hex::Hex;
use pleach_records::{Played, Selection};

fn start(game: GameKind) -> Position {
    Setup::new().seed(1).start(game, 8).unwrap()
}

fn options() -> Options {
    Options::new().threads(1).seed(3).memory(1 << 20)
}

/// An engine picks its policy at run time. Its twin is the search whose type names that policy.
#[test]
fn an_engine_grows_the_tree_of_the_search_with_its_policy_as_a_type() {
    fn check(options: Options, twin: impl Policy + Sync) {
        let (board, limits) = (Hex::new(4).unwrap(), Limits::new().playouts(1500));
        let options = options.memory(16 << 10).exploration(0.4);
        let settings = Tuning::of(GameKind::Hex, &options).unwrap().settings;
        let builder = Search::builder(board).threads(1).seed(3).memory(16 << 10).settings(settings);
        let builder = builder.lookahead(false);
        let mut search = builder.policy(twin).evaluator(TunedPlayouts::HEAVY).build().unwrap();
        let mut engine = Engine::with_options(board, &options).unwrap();
        assert!(search.run(limits.clone()).unwrap().prunings > 0);
        engine.run(limits).unwrap();
        let ours = engine
            .walk(u32::MAX, 0)
            .map(|node| (node.last_move.map(|last| last.1), node.visits, node.value));
        let twins = search
            .walk()
            .min_visits(0)
            .map(|node| (node.last_move.map(|last| last.1.into()), node.visits, node.value));
        assert!(ours.eq(twins), "{options:?}");
    }
    let with = |policy| {
        options().policy(policy).playout(pleach_engines::PlayoutKind::Heavy).expand_after(1)
    };
    check(with(PolicyKind::Uct).prior_weight(0.0), Uct::new(0.4));
    check(with(PolicyKind::Uct).prior_weight(0.2), Guided::new(Uct::new(0.4), 0.2));
    check(
        with(PolicyKind::Rave).prior_weight(0.2).rave_equivalence(50.0),
        Guided::new(Rave::new(0.4, 50.0), 0.2),
    );
    check(
        with(PolicyKind::Rave)
            .prior_weight(0.1)
            .prior_bias(1.0)
            .widening(0.5)
            .rave_equivalence(50.0),
        pleach::Widening::new(Guided::new(Rave::new(0.4, 50.0), 0.1).with_bias(1.0), 0.5),
    );
    check(with(PolicyKind::Puct), Puct::new(0.4));
    check(with(PolicyKind::Puct).minimax(0.3), pleach::Minimax::new(Puct::new(0.4), 0.3));
    check(with(PolicyKind::SpMcts).sp_d(0.1), SpMcts::new(0.4, 0.1));
    check(with(PolicyKind::Sem).sigma(2.0).first_playouts(2), Sem::new(2.0, 2));
}

#[test]
fn one_player_finishes_each_game_and_its_record_reads_back() {
    let mut player = Player::new(options());
    for &kind in GameKind::ALL {
        let mut game = Line::new(start(kind));
        while !game.position().is_over() && game.moves().len() < 200 {
            game.play(player.choose(&game, Limits::new().playouts(40)).unwrap().mv).unwrap();
        }
        assert!(player.choose(&game, Limits::new().playouts(1)).is_err(), "{kind} is over");
        let (moves, names) = (game.moves().to_vec(), ["A".into(), "B".into()]);
        let played = Played::new(start(kind), moves).between(names);
        let record = Position::read(
            kind,
            Position::write(&played).unwrap().as_bytes(),
            Selection::default(),
        );
        assert_eq!(record.unwrap().board.to_string(), game.position().to_string());
    }
}

#[test]
fn a_move_or_a_position_of_another_game_is_refused_and_changes_nothing() {
    let (mut hex, foreign) = (start(GameKind::Hex), Move::parse(GameKind::Go, "c3").unwrap());
    let mut engine = Engine::with_options(hex.clone(), &options()).unwrap();
    let causes =
        [hex.try_play(foreign), engine.advance(&[foreign]), engine.restart(start(GameKind::Go))];
    assert_eq!(
        causes.map(|cause| cause.unwrap_err().to_string()),
        ["c3 is not a move of Hex", "c3 is not a move of Hex", "the position is of Go, not of Hex"]
    );
    assert_eq!((hex.list_moves().len(), engine.position().list_moves().len()), (64, 64));
    let missing = Position::from_file(GameKind::Go, "no-such.sgf");
    assert!(
        matches!(missing, Err(Error::Record(cause)) if cause.to_string().starts_with("cannot read no-such.sgf: "))
    );
}

#[test]
fn a_puzzles_solution_is_from_its_root_wherever_that_has_moved() {
    let mut engine = Engine::with_options(start(GameKind::SameGame), &options()).unwrap();
    engine.run(Limits::new().playouts(300)).unwrap();
    let best = engine.solution();
    engine.advance(&best[..1]).unwrap();
    assert_eq!(engine.solution(), best[1..]);
    let other = engine.position().list_moves().into_iter().find(|&mv| mv != best[1]).unwrap();
    engine.advance(&[other]).unwrap();
    assert!(engine.position().after(&engine.solution()).unwrap().is_over());
    engine.run(Limits::new().playouts(300)).unwrap();
    engine.restart(Setup::new().seed(2).start(GameKind::SameGame, 5).unwrap()).unwrap();
    assert!(engine.position().after(&engine.solution()).unwrap().is_over());
}

#[test]
fn a_picture_has_each_stone_and_each_candidate_within_its_frame() {
    let number = |element: &str, name: &str| -> f32 {
        element
            .split(&format!(" {name}=\""))
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    for (kind, stones) in
        [(GameKind::Hex, 1), (GameKind::Othello, 5), (GameKind::Go, 1 + 4), (GameKind::SameGame, 0)]
    {
        let position = start(kind).after(&start(kind).list_moves()[..1]).unwrap();
        let report = Engine::with_options(position.clone(), &options())
            .unwrap()
            .run(Limits::new().playouts(3000))
            .unwrap();
        let svg = picture(&position, &report, 2);
        let discs: Vec<_> = svg.lines().filter(|line| line.starts_with("<circle")).collect();
        assert_eq!(discs.len(), stones + 2, "{kind}");
        assert!(discs.iter().all(|disc| number(disc, "cx") + 20.0 < number(&svg, "width")
            && number(disc, "cy") + 20.0 < number(&svg, "height")));
        let share = 100.0 * report.moves[0].visits as f64 / report.playouts as f64;
        assert!(
            svg.contains(&format!(">{share:.0}%<"))
                && svg.contains(&format!("{} is best", report.moves[0].mv))
        );
    }
}

#[test]
fn any_block_of_a_group_moves_the_root() {
    let grid = Setup::new().colours(1).seed(1).start(GameKind::SameGame, 3).unwrap();
    let mut engine = Engine::with_options(grid, &options()).unwrap();
    engine.advance(&[Move::parse(GameKind::SameGame, "2,1").unwrap()]).unwrap();
    assert!(engine.position().is_over());
    assert!(engine.advance(&[Move::parse(GameKind::SameGame, "0,0").unwrap()]).is_err());
}

#[test]
fn a_match_that_names_no_referee_knows_a_puzzle_and_takes_dead_stones_off() {
    let play = |start: Position| {
        // Without priors, the weak side leaves dead stones about.
        let options =
            options().seed(None).prior_weight((start.kind() == GameKind::Go).then_some(0.0));
        let side =
            |playouts| Entrant::new(Player::new(options.clone()), Limits::new().playouts(playouts));
        let mut all = Vec::new();
        let keep = |game, _| {
            all.push(game);
            Ok(())
        };
        (
            Match::new(start)
                .games(4)
                .seed(1)
                .play_with_progress(&side(600), &side(1), keep)
                .unwrap(),
            all,
        )
    };
    assert_eq!(play(start(GameKind::SameGame)).0.wins, 4);
    let (score, games) =
        play(Setup::new().rules(Rules::Japanese).komi(6.5).start(GameKind::Go, 7).unwrap());
    let ends: Vec<_> = games
        .iter()
        .map(|game| (record(game, ["", ""]).winner, game.start.after(&game.moves).unwrap()))
        .collect();
    assert!(score.wins == 4 && ends.iter().all(|(winner, end)| *winner == end.winner()));
    assert!(
        ends.iter().any(|(winner, end)| *winner != end.leader()),
        "no game turned on dead stones"
    );
}

#[test]
fn a_server_keeps_the_rules_of_its_first_position_for_new_games() {
    let answers = |start: Position, commands: &'static str| {
        let (server, mut answers) = (Server::new(start, Player::new(options())), Vec::new());
        server
            .limits(Limits::new().playouts(3000))
            .serve(commands.as_bytes(), &mut answers)
            .unwrap();
        String::from_utf8(answers).unwrap()
    };
    let japanese = Setup::new().rules(Rules::Japanese).start(GameKind::Go, 9).unwrap();
    assert!(answers(japanese, "boardsize 5\nprintsgf\nquit\n").contains("RU[Japanese]"));
    let with_swap = Hex::new(5).unwrap().with_swap_rule(true).into();
    assert!(
        answers(with_swap, "clear_board\nplay b c3\ngenmove w\nquit\n").contains("swap-pieces")
    );
}

#[test]
fn there_is_no_move_0_to_stop_before() {
    let refused = Position::read(GameKind::Othello, b"f5d6", Selection::default().before_move(0));
    assert_eq!(
        refused.unwrap_err().to_string(),
        "the game has 2 moves, so the move number must be 1 to 3, not 0"
    );
}

#[test]
fn a_record_tells_its_own_game() {
    for &kind in GameKind::ALL {
        let (start, all) = (start(kind), Selection::default());
        let first = start.list_moves()[0];
        let text = Position::write(&start.played(&[first]).unwrap()).unwrap();
        let found = Position::read_any(text.as_bytes(), all).unwrap().board;
        assert_eq!(found, start.after(&[first]).unwrap());
    }
    let reason = |text: &str| {
        Position::read_any(text.as_bytes(), Selection::default()).unwrap_err().to_string()
    };
    let note = |text: &[u8]| Position::read_any(text, Selection::default()).unwrap().note;
    assert!(note(b"hello").unwrap().contains("one row") && note(b"12\n21").is_none());
    assert_eq!(reason(" "), "it is empty");
    assert!(reason("(;SZ[9];B[aa];W[aa])").contains("\n  as Go: line 1, column 15: "));
}

#[test]
fn positions_are_equal_by_whatever_moves_they_were_reached() {
    use std::hash::BuildHasher;
    let hasher = std::hash::RandomState::new();
    let after = |mut position: Position, moves: &str| {
        moves.split(' ').for_each(|text| position.play_text(text).unwrap());
        position
    };
    let grid = Position::read_any(b"1122\n1122\n3434", Selection::default()).unwrap().board;
    for (start, one, same, other) in [
        (start(GameKind::Hex), "a1 b1 c1", "c1 b1 a1", "b1 a1 c1"),
        (start(GameKind::Othello), "d3 c3 c4", "c4 c3 d3", "d3 c5 e6"),
        (start(GameKind::Go), "a1 b2 c3", "c3 b2 a1", "a1 b2 c3 pass"),
        (grid, "0,1 2,1", "2,1 0,1", "0,1"),
    ] {
        let [one, same, other] = [one, same, other].map(|moves| after(start.clone(), moves));
        assert!(one == same && hasher.hash_one(&one) == hasher.hash_one(&same) && one != other);
    }
    let go = |komi| Setup::new().komi(komi).start(GameKind::Go, 9).unwrap();
    assert!(go(6.5) != go(7.5) && go(6.5) != start(GameKind::Hex));
}

#[test]
fn a_set_up_without_rules_keeps_a_positions_ko_rule() {
    let start =
        Setup::new().ko_rule(pleach_games::go::KoRule::Simple).start(GameKind::Go, 9).unwrap();
    let Position::Go(board) = Setup::new().komi(5.5).apply(start).unwrap() else { unreachable!() };
    assert_eq!(board.ko_rule(), pleach_games::go::KoRule::Simple);
}

#[test]
fn an_illegal_move_is_the_same_kind_of_error_everywhere() {
    let mut position = start(GameKind::Hex);
    let mv = position.list_moves()[0];
    let mut engine = Engine::new(position.clone()).unwrap();
    position.try_play(mv).unwrap();
    for outcome in [position.try_play(mv), engine.advance(&[mv, mv])] {
        assert!(matches!(outcome, Err(pleach_engines::Error::IllegalMove(_))), "{outcome:?}");
    }
}

#[test]
fn a_game_of_othello_that_nobody_resigned_is_written_with_its_score() {
    let game =
        Played::new(start(GameKind::Othello), vec![]).ended(None, pleach_records::Ending::TooLong);
    assert!(Position::write(&game).unwrap().contains("RE[+0]"));
}
