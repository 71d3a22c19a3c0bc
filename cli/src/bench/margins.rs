//! Matches of Othello, measured by the lead in discs. That tells apart players who all win nearly every game.

use pleach::Game;
use pleach::matches::Finished;
use pleach_engines::Position;
use pleach_games::Colour;
use pleach_games::othello::Othello;

use super::finding::Estimate;
use super::lab::Lab;
use crate::args::SearchFlags;

/// The discs that a whole game puts down.
pub const END: usize = 60;

/// The games of one match.
#[derive(Default)]
pub struct Played {
    games: Vec<Finished<Position>>,
    /// The first side's, in per cent.
    pub score: Option<Estimate>,
}

impl Played {
    pub fn all(lab: &Lab<'_>, pairs: Vec<[SearchFlags; 2]>) -> Vec<Played> {
        let mut all: Vec<_> = pairs.iter().map(|_| Played::default()).collect();
        let scores = lab.matches_showing(pairs, &mut |pair, game| all[pair].games.push(game));
        for (played, score) in all.iter_mut().zip(scores) {
            played.games.sort_by_key(|game| game.number);
            played.score = score;
        }
        all
    }

    /// Each game's position once so many discs have been put down, or its end.
    pub fn positions(&self, step: usize) -> impl Iterator<Item = Othello> {
        self.games.iter().filter_map(move |game| {
            let mut board = Othello::try_from(game.start.clone()).ok()?;
            for &mv in &game.moves {
                if (board.bitboard(Colour::Black) | board.bitboard(Colour::White)).count_ones()
                    as usize
                    >= 4 + step
                {
                    break;
                }
                board.play(mv.try_into().ok()?);
            }
            Some(board)
        })
    }

    /// The first side's mean lead at that step.
    pub fn margin(&self, step: usize) -> Option<Estimate> {
        let lead = |(board, game): (Othello, &Finished<_>)| {
            let [black, white] = [Colour::Black, Colour::White]
                .map(|colour| f64::from(board.bitboard(colour).count_ones()));
            if game.seats[Colour::Black as usize] == 0 { black - white } else { white - black }
        };
        Estimate::mean(&self.positions(step).zip(&self.games).map(lead).collect::<Vec<_>>())
    }
}
