//! Go's weights, which are fitted to the labels of a far larger network.

mod network;
mod priors;
mod teacher;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use pleach::{Game, Move as _};
use pleach_games::go::learned::FORMAT;
use pleach_games::go::{Go, Move};

use crate::jobs::Jobs;
use teacher::{LabelledGame, Lesson};

/// The games of each size.
const GAMES: [(usize, usize); 3] = [(9, 2000), (13, 100), (19, 400)];

/// How a file of labelled games starts. The games follow, and then their CRC-32, low byte first.
const HEADER: &[u8] = b"pleach labels 1\n";

/// Where the labels come from.
#[derive(clap::Args)]
pub struct Source {
    /// KataGo's program
    #[arg(long, default_value = "katago")]
    katago: PathBuf,
    /// The file of its network
    #[arg(long, required_unless_present = "labels")]
    network: Option<PathBuf>,
    /// Keep the labelled games in this file; if it is there already, fit to those, whatever their seed
    #[arg(long)]
    labels: Option<PathBuf>,
}

/// The file of weights.
pub fn train(source: &Source, jobs: Jobs) -> Result<Vec<u8>> {
    let games = match &source.labels {
        Some(path) if path.exists() => read(path)
            .with_context(|| format!("cannot read labelled games from {}", path.display()))?,
        path => {
            let games = label(source, jobs)?;
            if let Some(path) = path
                && let Err(error) = write(path, &games)
            {
                eprintln!(
                    "the labelled games are not kept: cannot write {}: {error}",
                    path.display()
                );
            }
            games
        }
    };
    fit(&games, jobs)
}

fn read(path: &Path) -> Result<Vec<LabelledGame>> {
    let bytes = fs::read(path)?;
    let body = bytes.strip_prefix(HEADER).context("it is no file that --labels wrote")?;
    let whole = body.split_last_chunk().filter(|(games, sum)| checksum(games) == **sum);
    let games: Vec<_> = postcard::from_bytes(whole.context("it is cut short or damaged")?.0)?;
    eprintln!("{} labelled games are read from {}", games.len(), path.display());
    Ok(games)
}

fn write(path: &Path, games: &[LabelledGame]) -> Result<()> {
    let games = postcard::to_stdvec(games)?;
    Ok(fs::write(path, [HEADER, &games, &checksum(&games)].concat())?)
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    crc32fast::hash(bytes).to_le_bytes()
}

fn label(source: &Source, jobs: Jobs) -> Result<Vec<LabelledGame>> {
    let network = source.network.as_ref().context("there are no labels yet: give --network")?;
    let mut all = Vec::new();
    for (size, games) in GAMES {
        let start = || Lesson::start(&source.katago, network, size);
        let play = |lesson: &mut Result<Lesson>, _, rng: &mut _| {
            lesson.as_mut().map_err(|error| anyhow!("{error:#}"))?.play(rng)
        };
        for game in jobs.stage(size as u64).run(jobs.scaled(games), start, play) {
            all.push(game?);
        }
        eprintln!("{size}x{size}: labelled");
    }
    Ok(all)
}

/// One position of a game.
#[derive(Clone, Copy)]
struct Labelled<'a> {
    game: &'a LabelledGame,
    /// A position a few moves before, so that not each need be kept.
    earlier: &'a Go,
    index: usize,
}

const KEPT_EVERY: usize = 16;

impl Labelled<'_> {
    fn position(&self) -> Go {
        let mut position = self.earlier.clone();
        for label in &self.game.positions[self.index - self.index % KEPT_EVERY..self.index] {
            position.play(Move::decode(label.played.into()));
        }
        position
    }

    fn chance(&self, mv: Move) -> f32 {
        let policy = &self.game.positions[self.index].policy;
        policy
            .iter()
            .find(|&&(code, _)| u64::from(code) == mv.encode())
            .map_or(0.0, |&(_, chance)| chance)
    }
}

fn fit(games: &[LabelledGame], jobs: Jobs) -> Result<Vec<u8>> {
    let kept = |game: &LabelledGame| {
        let mut position = Go::new(game.size)?;
        let stretch = |labels: &[teacher::Label]| {
            let before = position.clone();
            labels
                .iter()
                .try_for_each(|label| position.try_play(Move::decode(label.played.into())))?;
            Ok(before)
        };
        game.positions.chunks(KEPT_EVERY).map(stretch).collect::<Result<_>>()
    };
    let kept: Vec<Vec<Go>> = games.iter().map(kept).collect::<Result<_>>()?;
    let (mut examples, mut held_back) = (Vec::new(), Vec::new());
    for (number, (game, kept)) in games.iter().zip(&kept).enumerate() {
        let labelled = |index| Labelled { game, earlier: &kept[index / KEPT_EVERY], index };
        let part = if number % 20 == 19 { &mut held_back } else { &mut examples };
        part.extend((0..game.positions.len()).map(labelled));
    }
    ensure!(!examples.is_empty(), "there is no labelled position to learn from");
    let priors = priors::train(&mut examples, &held_back, &mut jobs.rng())?;
    let network = network::train(&examples, &held_back, &priors, jobs.stage(0))?;
    Ok([&FORMAT.header()[..], &priors, &network].concat())
}
