//! Go on the command line.

use std::ops::RangeInclusive;

use pleach_games::go::{self, Go, Move, Rules};
use pleach_games::{Colour, TunedPlayouts};

use super::{Board, colour_name, drawing, gtp_stones};
use crate::args::{PolicyName, PositionFlags, Tuning};
use crate::failure::Failure;

const WOOD: u8 = 179;

impl Board for Go {
    const NAME: &'static str = "go";
    const SIZES: RangeInclusive<usize> = go::MIN_SIZE..=go::MAX_SIZE;
    const USUAL_SIZE: usize = 19;
    const BENCH_PLAYOUTS: u64 = 1 << 14;
    const USUAL_POLICY: PolicyName = PolicyName::Rave;
    const FOR_RAVE: Tuning = Tuning {
        exploration: 0.0,
        prior_weight: 0.2,
        equivalence: 1000.0,
        expand_after: 4,
        packet: 4,
    };
    const FOR_UCT: Tuning = Tuning {
        exploration: 0.2,
        prior_weight: 0.3,
        equivalence: 0.0,
        expand_after: 4,
        packet: 4,
    };
    type Playouts = TunedPlayouts;

    fn start(size: usize, flags: &PositionFlags) -> Result<Go, Failure> {
        let mut board = Go::new(size).map_err(Failure::input)?;
        flags
            .handicap
            .map_or(Ok(()), |stones| board.place_handicap(stones))
            .map_err(Failure::input)?;
        Ok(board)
    }

    fn with_rules(mut self, flags: &PositionFlags) -> Result<Go, Failure> {
        self.set_rules(flags.rules.unwrap_or(self.rules()));
        self.set_ko_rule(flags.ko_rule().unwrap_or(self.ko_rule()));
        self.set_komi(flags.komi.unwrap_or(self.komi())).map_err(Failure::input)?;
        Ok(self)
    }

    fn for_search(self) -> Go {
        self.with_encore()
    }

    fn try_move(&mut self, mv: Move) -> Result<(), String> {
        self.try_play(mv).map_err(|error| error.to_string())
    }

    fn set_to_move(&mut self, colour: Colour) {
        Go::set_to_move(self, colour);
    }

    fn dimensions(&self) -> (usize, usize) {
        (self.size(), self.size())
    }

    fn draw(&self, last: Option<Move>) -> String {
        let size = self.size() as u8;
        let columns: Vec<_> =
            (0..size).map(|column| Move::at(column, 0).to_string()[..1].into()).collect();
        let rows: Vec<_> = (0..size).rev().map(|row| (row, (row + 1).to_string())).collect();
        // The star points are those of the greatest usual handicap.
        let handicap = |stones| {
            Go::new(self.size())
                .ok()
                .and_then(|mut board| board.place_handicap(stones).ok().map(|()| board))
        };
        let stars = handicap(if size >= 15 { 9 } else { 5 }).or_else(|| handicap(4));
        let board = drawing::grid(&columns, &rows, last.and_then(Move::cell), |column, row| {
            let star = stars.as_ref().is_some_and(|stars| stars.stone(column, row).is_some());
            drawing::piece(self.stone(column, row), if star { '+' } else { '.' }, WOOD)
        });
        let mut legend = format!("X Black; O White, with a komi of {}", self.komi());
        if self.rules() != Rules::default() {
            legend += &format!(", under {} rules", self.rules());
        }
        if self.rules().counts_territory() {
            let [black, white] = [Colour::Black, Colour::White].map(|side| self.prisoners(side));
            legend += &format!(". Black has captured {black}, and White {white}");
        }
        board + &legend + ".\n"
    }

    /// What a program cannot be told of the handicap and the prisoners goes into its komi.
    fn gtp_set_up(&self, knows: &mut dyn FnMut(&str) -> bool) -> Result<Vec<String>, &'static str> {
        let mut stones =
            gtp_stones(self.size(), |column, row| (Move::at(column, row), self.stone(column, row)));
        let mut told = self.clone();
        [Colour::Black, Colour::White].into_iter().for_each(|side| told.set_prisoners(side, 0));
        let black: Option<Vec<_>> =
            stones.iter().map(|play| play.strip_prefix("play black ")).collect();
        match black.filter(|black| black.len() >= 2 && black.len() == usize::from(self.handicap()))
        {
            Some(black) if knows("set_free_handicap") => {
                stones = vec![format!("set_free_handicap {}", black.join(" "))];
            }
            _ => told.set_handicap(0),
        }
        let komi = format!("komi {}", self.komi() + (told.score() - self.score()));
        let name = self.rules().to_string().to_lowercase().replace(' ', "_");
        // KGS, whose command it is, has no Tromp-Taylor rules, and so neither have most programs.
        let can_be_named = ![Rules::default(), Rules::TrompTaylor].contains(&self.rules());
        let rules = (can_be_named && knows("kgs-rules")).then(|| format!("kgs-rules {name}"));
        let pass = self
            .follows_a_pass()
            .then(|| format!("play {} pass", colour_name(self.to_move().opponent())));
        Ok(rules.into_iter().chain([komi]).chain(stones).chain(pass).collect())
    }

    fn points(&self) -> Option<f32> {
        Some(self.score())
    }
}
