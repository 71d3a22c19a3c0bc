//! `pleach match`.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use pleach_games::Colour;
use serde_json::{Value, json};

use crate::args::MatchArgs;
use crate::failure::Failure;
use crate::games::{Board, OnPosition};
use crate::matches::{Finished, Match, Score, elo};
use crate::output::{self, counted, tame};
use crate::records::{Ending, Position};
use crate::{interrupt, progress};

/// What is said of a match beside its score.
#[derive(Default)]
struct Remarks {
    black_wins: u32,
    white_wins: u32,
    unfinished: u32,
    /// The game, the side that lost it, and why.
    forfeits: Vec<(u32, &'static str, String)>,
    jobs: usize,
    seconds: f64,
}

impl OnPosition for MatchArgs {
    fn run<B: Board>(&self, Position { board, .. }: Position<B>) -> Result<(), Failure> {
        let contest = Match {
            start: &board,
            position: &self.position,
            sides: [&self.first, &self.second],
            games: self.games,
            opening: self.opening,
            jobs: self.jobs,
            gtp_timeout: self.gtp_timeout,
            seed: self.position.seed,
            stop: &interrupt::on_ctrl_c()?,
        };
        contest.check()?;
        let folder =
            self.records.as_deref().map(|path| Folder::open::<B>(path, self.games)).transpose()?;

        let (bar, start) = (progress::bar(self.games.into()), Instant::now());
        bar.tick();
        let (mut score, mut remarks) = (Score::default(), Remarks::default());
        let outcome = contest.play(|finished, so_far| {
            score = so_far;
            remarks.note(&finished);
            bar.set_message(format!("{}: {}", tally(score), percentages(score)));
            bar.inc(1);
            folder.iter().try_for_each(|folder| folder.save(&finished))
        });
        drop(bar);
        (remarks.jobs, remarks.seconds) = (contest.jobs(), start.elapsed().as_secs_f64());
        remarks.forfeits.sort();
        // The games that were played are reported even if the match then failed.
        if outcome.is_ok() || score.games() > 0 {
            if self.format.json {
                output::json(&self.as_json(&board, score, &remarks))?;
            } else {
                output::text(&self.as_text(&board, score, &remarks))?;
            }
        }
        outcome.map(drop)
    }
}

impl Remarks {
    fn note<B: Board>(&mut self, Finished { number, first, game }: &Finished<B>) {
        self.black_wins += u32::from(game.winner == Some(Colour::Black));
        self.white_wins += u32::from(game.winner == Some(Colour::White));
        self.unfinished += u32::from(game.ending == Ending::Unfinished);
        if let Ending::Forfeited(reason) = &game.ending {
            let loser = if game.winner == Some(*first) { "second" } else { "first" };
            self.forfeits.push((*number, loser, reason.clone()));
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

impl MatchArgs {
    fn as_json<B: Board>(&self, board: &B, score: Score, remarks: &Remarks) -> Value {
        let forfeit =
            |(game, side, reason): &_| json!({ "game": game, "side": side, "reason": reason });
        json!({
            "game": B::NAME,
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
            "black_wins": (!board.is_puzzle()).then_some(remarks.black_wins),
            "white_wins": (!board.is_puzzle()).then_some(remarks.white_wins),
            "unfinished": remarks.unfinished,
            "forfeits": remarks.forfeits.iter().map(forfeit).collect::<Vec<_>>(),
            "jobs": remarks.jobs,
            "seconds": remarks.seconds,
            "seed": self.position.seed,
            "stopped_by": if score.games() == self.games { "games" } else { "interrupt" },
        })
    }

    fn as_text<B: Board>(&self, board: &B, score: Score, remarks: &Remarks) -> String {
        let mut text = format!("{}, {}", board.title(), counted(score.games().into(), "game"));
        if score.games() < self.games {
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
        if !board.is_puzzle() {
            rows.push((
                "Colours",
                format!("Black won {}, White {}", remarks.black_wins, remarks.white_wins),
            ));
        }
        rows.push((
            "Time",
            format!("{:.1} s, {} at once", remarks.seconds, counted(remarks.jobs as u64, "game")),
        ));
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
    digits: usize,
}

impl<'a> Folder<'a> {
    fn open<B: Board>(path: &'a Path, games: u32) -> Result<Self, Failure> {
        let refuse = |cause: String| {
            Failure::Input(format!("cannot save records in {}: {cause}", path.display()))
        };
        fs::create_dir_all(path).map_err(|error| refuse(error.to_string()))?;
        let folder = Folder { path, digits: games.to_string().len().max(4) };
        match (1..=games).map(|number| folder.file::<B>(number)).find(|file| file.exists()) {
            Some(file) => {
                Err(refuse(format!("{} is there already; choose another folder", file.display())))
            }
            None => Ok(folder),
        }
    }

    fn file<B: Board>(&self, number: u32) -> PathBuf {
        self.path.join(format!("game-{number:00$}.{1}", self.digits, B::EXTENSION))
    }

    fn save<B: Board>(&self, finished: &Finished<B>) -> Result<(), Failure> {
        let path = self.file::<B>(finished.number);
        let written = File::create_new(&path)
            .and_then(|mut file| file.write_all(B::write(&finished.game).as_bytes()));
        written
            .map_err(|error| Failure::System(format!("cannot write {}: {error}", path.display())))
    }
}
