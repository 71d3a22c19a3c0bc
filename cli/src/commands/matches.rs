//! `pleach match`.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use pleach::matches::{Ending, Finished, Match, Score, Side, Sprt, Verdict, elo};
use pleach_engines::matches::{Program, record};
use pleach_engines::{GameKind, Position, tame};
use pleach_records::Played;
use serde_json::{Value, json};

use crate::args::{MatchArgs, SideKind};
use crate::failure::Failure;
use crate::output::{self, counted};
use crate::set_up::{match_from, set_up};
use crate::{backend, interrupt, progress, signals};

/// What is said of a match beside its score.
#[derive(Default)]
struct Remarks {
    black_wins: u32,
    white_wins: u32,
    unfinished: u32,
    /// The game, the side that lost it, and why.
    forfeits: Vec<(u32, &'static str, String)>,
    /// Each side's moves, and the time that it took over them.
    thinking: [(u64, Duration); 2],
    jobs: usize,
    seconds: f64,
}

pub fn run(args: &MatchArgs) -> Result<(), Failure> {
    let board = set_up(&args.position)?.board;
    let contest = match_from(&board, &args.position).games(args.games).opening(args.opening);
    let contest = args.jobs.into_iter().fold(contest, Match::jobs).seed(args.position.seed);
    let contest =
        args.sprt.into_iter().fold(contest, Match::sprt).stop_handle(interrupt::on_ctrl_c()?);
    contest.check()?;
    let first = side(args, &args.first.kind, &board).map_err(|failure| failure.of("--first"))?;
    let second = side(args, &args.second.kind, &board).map_err(|failure| failure.of("--second"))?;
    let folder = args
        .records
        .as_deref()
        .map(|path| Folder::open(path, board.kind(), args.games))
        .transpose()?;
    if [&args.first, &args.second].iter().any(|side| matches!(side.kind, SideKind::Gtp(_))) {
        let failed = |error| Failure::System(format!("cannot watch over other programs: {error}"));
        signals::guard_programs().map_err(failed)?;
    }

    let (bar, start) = (progress::bar(args.games.into()), Instant::now());
    bar.tick();
    let (mut score, mut remarks) = (Score::default(), Remarks::default());
    let outcome = contest.play_with_progress(&*first, &*second, |game, so_far| {
        score = so_far;
        remarks.note(&game);
        let ratio = args.sprt.map(|test| format!("; {}", ratio(test, score))).unwrap_or_default();
        bar.set_message(format!("{}: {}{ratio}", tally(score), percentages(score)));
        bar.inc(1);
        let played = || record(&game, [&args.first.name, &args.second.name]);
        Ok(folder.iter().try_for_each(|folder| folder.save(game.number, &played()))?)
    });
    drop(bar);
    (remarks.jobs, remarks.seconds) =
        (contest.jobs_for(&*first, &*second), start.elapsed().as_secs_f64());
    remarks.forfeits.sort();
    // The games that were played are reported even if the match then failed.
    if outcome.is_ok() || score.games() > 0 {
        if args.format.json {
            output::json(&args.as_json(&board, score, &remarks))?;
        } else {
            output::text(&args.as_text(&board, score, &remarks))?;
        }
    }
    Ok(outcome.map(drop)?)
}

/// A side that could not play from `start` is refused now.
fn side(
    args: &MatchArgs,
    kind: &SideKind,
    start: &Position,
) -> Result<Box<dyn Side<Position>>, Failure> {
    Ok(match kind {
        SideKind::Search { flags, seed, keep_tree, resign } => {
            if *resign > 0.0 && start.kind().is_puzzle() {
                return Err(Failure::input("--resign is for games for two"));
            }
            backend::build(flags, start, 0)?;
            Box::new(backend::entrant(flags, *seed, *keep_tree).resign(*resign))
        }
        SideKind::Gtp(words) => {
            let program = Program::new(&words[0], &words[1..]).timeout(args.gtp_timeout);
            program.check(start)?;
            Box::new(program)
        }
    })
}

impl Remarks {
    fn note(&mut self, game: &Finished<Position>) {
        self.black_wins += u32::from(game.winner == game.seats.first().copied());
        self.white_wins += u32::from(game.winner == Some(1 - game.seats[0]));
        self.unfinished += u32::from(game.ending == Ending::TooLong);
        for (all, (moves, time)) in self.thinking.iter_mut().zip(game.thinking) {
            *all = (all.0 + u64::from(moves), all.1 + time);
        }
        if let Ending::Forfeited(reason) = &game.ending {
            let loser = if game.winner == Some(0) { "second" } else { "first" };
            self.forfeits.push((game.number, loser, reason.clone()));
        }
    }
}

fn tally(score: Score) -> String {
    format!("first {}, second {}, drawn {}", score.wins, score.losses, score.draws)
}

fn percentages(score: Score) -> String {
    let [low, high] = score.interval().map(|end| 100.0 * end);
    let share = |share| format!("{:.1}% (95% interval {low:.1} to {high:.1})", 100.0 * share);
    score.share().map_or("none yet".into(), share)
}

fn ratio(test: Sprt, score: Score) -> String {
    format!("log-likelihood ratio {:+.2} of {:.2}", test.ratio(score), test.bound())
}

fn verdict(test: Sprt, score: Score) -> String {
    let [lower, upper] = test.elo();
    let finding = match test.verdict(score) {
        Some(Verdict::Upper) => format!("passed: the first side leads by more than {lower} Elo"),
        Some(Verdict::Lower) => format!("failed: the first side leads by less than {upper} Elo"),
        None => format!("undecided between {lower} and {upper} Elo"),
    };
    format!("{finding} ({})", ratio(test, score))
}

impl MatchArgs {
    fn stopped_by(&self, score: Score) -> &'static str {
        match self.sprt.and_then(|test| test.verdict(score)) {
            Some(_) => "sprt",
            None if score.games() == self.games => "games",
            None => "interrupt",
        }
    }

    fn as_json(&self, board: &Position, score: Score, remarks: &Remarks) -> Value {
        let forfeit =
            |(game, side, reason): &_| json!({ "game": game, "side": side, "reason": reason });
        let sprt = |test: Sprt| {
            let verdict = test
                .verdict(score)
                .map(|found| if found == Verdict::Upper { "passed" } else { "failed" });
            json!({ "hypotheses": test.elo(), "llr": test.ratio(score), "bound": test.bound(), "verdict": verdict })
        };
        json!({
            "game": board.kind().name(),
            "first": self.first.name,
            "second": self.second.name,
            "games": score.games(),
            "first_wins": score.wins,
            "second_wins": score.losses,
            "draws": score.draws,
            "score": score.share(),
            "ci95": score.interval(),
            "elo": score.share().and_then(elo),
            "elo_ci95": score.interval().map(elo),
            "black_wins": (!board.kind().is_puzzle()).then_some(remarks.black_wins),
            "white_wins": (!board.kind().is_puzzle()).then_some(remarks.white_wins),
            "unfinished": remarks.unfinished,
            "forfeits": remarks.forfeits.iter().map(forfeit).collect::<Vec<_>>(),
            "pairs": score.pairs,
            "sprt": self.sprt.map(sprt),
            "moves_played": remarks.thinking.map(|(moves, _)| moves),
            "thinking_seconds": remarks.thinking.map(|(_, time)| time.as_secs_f64()),
            "jobs": remarks.jobs,
            "seconds": remarks.seconds,
            "seed": self.position.seed,
            "stopped_by": self.stopped_by(score),
        })
    }

    fn as_text(&self, board: &Position, score: Score, remarks: &Remarks) -> String {
        let mut text = format!("{}, {}", board.title(), counted(score.games().into(), "game"));
        if self.stopped_by(score) == "interrupt" {
            text += &format!(" of {}: the match was cut short", self.games);
        }
        let lead = |share: f64| match elo(share) {
            Some(elo) => format!("{elo:+.0}"),
            None => if share > 0.5 { "+infinity" } else { "-infinity" }.into(),
        };
        let [low, high] = score.interval().map(lead);
        let mut rows = vec![
            ("First", tame(&self.first.name)),
            ("Second", tame(&self.second.name)),
            ("Wins", tally(score)),
            ("Score", percentages(score)),
        ];
        rows.extend(
            score.share().map(|share| ("Elo", format!("{} ({low} to {high})", lead(share)))),
        );
        rows.extend(self.sprt.map(|test| ("Test", verdict(test, score))));
        if !board.kind().is_puzzle() {
            rows.push((
                "Colours",
                format!("Black won {}, White {}", remarks.black_wins, remarks.white_wins),
            ));
        }
        rows.push((
            "Time",
            format!("{:.1} s, {} at once", remarks.seconds, counted(remarks.jobs as u64, "game")),
        ));
        let [first, second] =
            remarks.thinking.map(|(moves, time)| time.as_secs_f64() / moves.max(1) as f64);
        rows.push(("A move", format!("first {first:.3} s, second {second:.3} s")));
        rows.push(("Seed", self.position.seed.to_string()));
        text += &format!("\n\n{}", output::fields(&rows));
        if remarks.unfinished > 0 {
            let games = counted(remarks.unfinished.into(), "game");
            text += &format!("{games} went on too long, and the board was counted as it stood\n");
        }
        for (game, side, reason) in &remarks.forfeits {
            text += &format!("Game {game} was forfeited: the {side} side {}\n", tame(reason));
        }
        text
    }
}

/// Where the records go. None is ever overwritten.
struct Folder<'a> {
    path: &'a Path,
    game: GameKind,
    digits: usize,
}

impl<'a> Folder<'a> {
    fn open(path: &'a Path, game: GameKind, games: u32) -> Result<Self, Failure> {
        let refuse = |cause: String| {
            Failure::Input(format!("cannot save records in {}: {cause}", path.display()))
        };
        fs::create_dir_all(path).map_err(|error| refuse(error.to_string()))?;
        let folder = Folder { path, game, digits: games.to_string().len().max(4) };
        match (1..=games).map(|number| folder.file(number)).find(|file| file.exists()) {
            Some(file) => {
                Err(refuse(format!("{} is there already; choose another folder", file.display())))
            }
            None => Ok(folder),
        }
    }

    fn file(&self, number: u32) -> PathBuf {
        self.path.join(format!("game-{number:00$}.{1}", self.digits, self.game.extension()))
    }

    fn save(&self, number: u32, game: &Played<Position>) -> Result<(), Failure> {
        let (path, text) = (self.file(number), Position::write(game)?);
        let written = File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        written
            .map_err(|error| Failure::System(format!("cannot write {}: {error}", path.display())))
    }
}
