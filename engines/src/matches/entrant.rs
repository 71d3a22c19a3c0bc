//! One of our own players as one side of a match.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pleach::matches::{self, Halt, Needs, Referee, Side};
use pleach::{Limits, StopHandle, Turn};

use super::umpire;
use crate::budget::Budget;
use crate::kinds::GameKind;
use crate::line::Line;
use crate::manners;
use crate::moves::Move;
use crate::player::Player;
use crate::position::Position;

/// A [`Player`] as one side of a match. It plays its search's best move, which may be Hex's swap, passes in Go as a player does, and by
/// default never resigns. A puzzle gets one search, of which the best whole game counts.
#[derive(Debug)]
pub struct Entrant {
    /// Each game gets a new one of this kind. A player cannot be shared between threads, hence the lock.
    model: Mutex<Player>,
    limits: Limits,
}

impl Entrant {
    /// Each move has the `limits`, and the match's stop handle. It resigns only if the `player` has been told when to.
    pub fn new(player: Player, limits: Limits) -> Entrant {
        let resign = player.resign.unwrap_or(0.0);
        Entrant { model: Mutex::new(player.resign(resign)), limits }
    }

    /// It resigns when its best move's value is under this, as [a player](Player::resign) does.
    #[must_use]
    pub fn resign(self, value: f32) -> Entrant {
        let player = self.model.into_inner().unwrap_or_else(PoisonError::into_inner);
        Entrant { model: Mutex::new(player.resign(value)), ..self }
    }

    fn model(&self) -> MutexGuard<'_, Player> {
        self.model.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Side<Position> for Entrant {
    fn player<'a>(&'a self, stop: &'a StopHandle) -> Box<dyn matches::Player<Position> + 'a> {
        Box::new(Playing { side: self, stop, game: None })
    }

    fn referee(&self) -> Option<&dyn Referee<Position>> {
        Some(umpire::USUAL)
    }

    fn needs(&self) -> Option<Needs> {
        self.model().options.needs()
    }

    fn seed(&self) -> Option<u64> {
        self.model().options.seed
    }
}

struct Playing<'a> {
    side: &'a Entrant,
    stop: &'a StopHandle,
    game: Option<(Player, Line)>,
}

impl Playing<'_> {
    fn game(&mut self) -> &mut (Player, Line) {
        self.game.as_mut().expect("the game has begun")
    }
}

impl matches::Player<Position> for Playing<'_> {
    fn begin(&mut self, start: &Position, seed: u64) -> Result<(), Halt> {
        let player = self.side.model().reseeded(seed);
        let (player, line) = self.game.insert((player, Line::new(start.clone())));
        Ok(player.prepare(line)?)
    }

    fn choose(&mut self, position: &Position) -> Result<Move, Halt> {
        let (stop, unheard) = (self.stop, &mut |_: &_| ());
        let budget = Budget::from_now(self.side.limits.clone().stop_handle(stop.clone()));
        let (player, line) = self.game();
        // In Go, the search's own choice could be a pass into a count that it loses.
        let (mv, resigns) = if position.kind() == GameKind::Go {
            let decision = player.decide(line, &budget, false, (Duration::MAX, unheard))?;
            (Some(decision.mv), decision.resigns)
        } else {
            let report = player.think(line, &budget, (Duration::MAX, unheard))?;
            (report.best_move(), manners::resigns(position, &report, player.resign))
        };
        if resigns && !stop.is_stopped() {
            return Err(Halt::Resigns);
        }
        mv.filter(|_| !stop.is_stopped()).inspect(|&mv| line.push(mv)).ok_or(Halt::Interrupted)
    }

    fn hear(&mut self, _: Turn, mv: Move, _: &Position) -> Result<(), Halt> {
        self.game().1.push(mv);
        Ok(())
    }

    fn solve(&mut self, position: &Position, seed: u64) -> Result<Option<Vec<Move>>, Halt> {
        let mut player = self.side.model().reseeded(seed);
        let limits = self.side.limits.clone().stop_handle(self.stop.clone());
        player
            .follow(&Line::new(position.clone()), None)?
            .search(limits, (Duration::MAX, &mut |_| ()))?;
        if self.stop.is_stopped() { Err(Halt::Interrupted) } else { Ok(Some(player.solution()?)) }
    }
}
