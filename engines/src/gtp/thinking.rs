//! The commands that search, and pondering.

use std::time::Duration;

use pleach::{Limits, Report, StopHandle, StopReason};
use pleach_games::Colour;

use super::analysis;
use super::clocks::Clocks;
use super::dialect::{filtered, spell, when_over};
use super::input::Input;
use super::output::Output;
use super::reading::{Filter, Purpose};
use super::table::Table;
use crate::budget::Budget;
use crate::error::Error;
use crate::line::Line;
use crate::manners::moves_left;
use crate::moves::Move;
use crate::player::Player;

/// Writes a line of analysis. If nobody reads it, `stop` ends the search, and the next write fails too.
fn tell(output: &mut Output<'_>, report: &Report<Move>, stop: &StopHandle) {
    if output.write(&analysis::line(report)).is_err() {
        stop.stop();
    }
}

/// The position with the asked side to move, and the same without the moves that are to be left out.
pub struct Question {
    colour: Colour,
    line: Line,
    filtered: Option<Line>,
}

impl Question {
    pub fn new(table: &Table, colour: Colour, filters: &[Filter]) -> Result<Question, String> {
        let line = table.turned(colour);
        let filtered =
            (!filters.is_empty()).then(|| filtered(line.position(), filters)).transpose()?;
        Ok(Question { colour, line, filtered: filtered.map(Line::new) })
    }
}

pub struct Thinker {
    pub player: Player,
    pub clocks: Clocks,
    /// The most that a move may take, whatever the clock says.
    pub limits: Limits,
    pub ponders: bool,
    /// The position after the engine's last move, and the time that it had for that.
    pub offered: Option<(Line, Option<Duration>)>,
}

impl Thinker {
    /// Chooses a move and returns its text. If `analysis` is asked for, a line of it goes there so often.
    pub fn make_move(
        &mut self,
        table: &mut Table,
        input: &Input,
        Question { colour, mut line, filtered }: Question,
        purpose: Purpose,
        mut analysis: Option<(Duration, &mut Output<'_>)>,
    ) -> Result<String, Error> {
        let searched = filtered.as_ref().unwrap_or(&line);
        if searched.position().is_over() {
            return Ok(when_over(searched.position().kind()).into());
        }
        let budget = self.clocks.budget(
            colour,
            moves_left(searched.position()),
            &self.limits,
            input.arrived,
        );
        let search = |stop: &StopHandle| {
            let budget =
                Budget { limits: budget.limits.clone().stop_handle(stop.clone()), ..budget };
            let period = analysis.as_ref().map_or(Duration::MAX, |(period, _)| *period);
            let progress = &mut |report: &Report<_>| {
                analysis.iter_mut().for_each(|(_, output)| tell(output, report, stop))
            };
            let decision = self.player.decide(
                searched,
                &budget,
                purpose == Purpose::CleanUp,
                (period, progress),
            );
            decision.inspect(|decision| decision.report.iter().for_each(progress))
        };
        let decision = input.while_wanted(search).map_err(pleach::Error::Spawn)??;
        if decision.resigns && purpose != Purpose::Advice {
            return Ok("resign".into());
        } else if purpose != Purpose::Advice {
            line.push(decision.mv);
            self.offered = Some((line.clone(), budget.limits.max_time()));
            table.push(line, Some((colour, decision.mv)));
            self.clocks.spend(colour, input.arrived.elapsed());
        }
        Ok(spell(decision.mv))
    }

    /// Writes a line of analysis each `interval`, until the controller's next line.
    pub fn analyse(
        &mut self,
        input: &Input,
        question: Question,
        interval: Duration,
        output: &mut Output<'_>,
    ) -> Result<(), Error> {
        let (line, stop) = (question.filtered.unwrap_or(question.line), &input.superseded);
        if !stop.is_stopped() {
            let budget = Budget::from_now(Limits::new().stop_handle(stop.clone()));
            let progress = &mut |report: &Report<_>| tell(output, report, stop);
            let report = self.player.think(&line, &budget, (interval, progress))?;
            if report.stopped_by != Some(StopReason::Interrupt) {
                progress(&report);
            }
        }
        // The tree may have no more to count, but the answer goes on until the next line.
        while !stop.is_stopped() {
            std::thread::sleep(Duration::from_millis(5));
        }
        Ok(())
    }

    /// While the opponent thinks: moves the tree off the clock, and ponders if it is to. The answer may
    /// come at once, so nothing is begun that could outlast a move.
    pub fn use_the_wait(&mut self, line: &Line, stop: &StopHandle) -> Result<(), Error> {
        if let Some((offered, time)) = &self.offered
            && offered.way_to(line).is_some_and(<[_]>::is_empty)
            && !line.position().is_over()
            && !stop.is_stopped()
        {
            let backend = self.player.follow(line, *time)?;
            if self.ponders {
                let limits = Limits::new().stop_handle(stop.clone()).without_pruning();
                backend.search(limits, (Duration::MAX, &mut |_| ()))?;
            }
        }
        Ok(())
    }
}
