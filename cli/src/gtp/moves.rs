//! The commands that search, and pondering.

use std::time::{Duration, Instant};

use pleach::{Limits, Report, StopHandle, StopReason, Turn};
use pleach_games::Colour;

use super::input::Input;
use super::table::Reply;
use super::{Dialect, Session, analysis};
use crate::failure::Failure;
use crate::gtp_command::{Filter, Purpose};
use crate::line::Line;
use crate::manners::decide;
use crate::output;
use crate::thinker::Budget;

fn until(stop: &StopHandle) -> Budget {
    Budget { limits: Limits::new().stop_handle(stop.clone()), time: None, since: Instant::now() }
}

/// Prints a line of analysis. If nobody reads it, `stop` ends the search, and the next write fails too.
fn print<B: Dialect>(report: &Report<B::Move>, stop: &StopHandle) {
    if output::text(&analysis::line::<B>(report)).is_err() {
        stop.stop();
    }
}

/// The position with the asked side to move, and the same without the moves that are to be left out.
pub struct Question<B: Dialect> {
    line: Line<B>,
    filtered: Option<Line<B>>,
}

impl<B: Dialect> Session<'_, B> {
    pub(super) fn question(
        &self,
        colour: Colour,
        filters: &[Filter],
    ) -> Result<Question<B>, String> {
        let line = self.table.turned(colour);
        let filtered = (!filters.is_empty()).then(|| line.board().filtered(filters)).transpose()?;
        Ok(Question { line, filtered: filtered.map(Line::new) })
    }

    /// Chooses a move, with a line of analysis each `interval` if there is one.
    pub(super) fn make_move(
        &mut self,
        input: &Input,
        Question { mut line, filtered }: Question<B>,
        colour: Colour,
        purpose: Purpose,
        interval: Option<Duration>,
    ) -> Reply {
        let searched = filtered.as_ref().unwrap_or(&line);
        if searched.board().turn() == Turn::Over {
            return Ok(B::WHEN_OVER.into());
        }
        let budget = self.clocks.budget(
            colour,
            searched.board().moves_left(),
            &self.args.search,
            input.arrived,
        );
        let style = (self.args.engine.resign.unwrap_or(B::RESIGN), purpose == Purpose::CleanUp);
        let search = |stop: &StopHandle| {
            let budget = budget.clone().with(|limits| limits.stop_handle(stop.clone()));
            let progress = &mut |report: &Report<_>| print::<B>(report, stop);
            let period = interval.unwrap_or(Duration::MAX);
            let decision = decide(&mut self.thinker, searched, &budget, style, (period, progress))?;
            decision.report.iter().filter(|_| interval.is_some()).for_each(progress);
            Ok(decision)
        };
        let decision =
            input.while_wanted(search).map_err(|error| pleach::Error::Spawn(error).into());
        let decision = decision.flatten().map_err(Failure::into_text)?;
        if decision.resigns && purpose != Purpose::Advice {
            return Ok("resign".into());
        } else if purpose != Purpose::Advice {
            line.play(decision.mv);
            self.offered = Some((line.clone(), budget.time));
            self.table.push(line, Some((colour, decision.mv)));
            self.clocks.spend(colour, input.arrived.elapsed());
        }
        Ok(B::spell(decision.mv))
    }

    pub(super) fn move_with_analysis(
        &mut self,
        input: &Input,
        question: Question<B>,
        colour: Colour,
        interval: Duration,
    ) -> Result<(), Failure> {
        output::text(&format!("={}\n", input.request.id))?;
        // It is too late to refuse, so a search that fails ends the program.
        let mv = self
            .make_move(input, question, colour, Purpose::Play, Some(interval))
            .map_err(Failure::System)?;
        output::text(&format!("play {mv}\n\n"))
    }

    pub(super) fn analyse(
        &mut self,
        input: &Input,
        question: Question<B>,
        interval: Duration,
    ) -> Result<(), Failure> {
        let line = question.filtered.unwrap_or(question.line);
        output::text(&format!("={}\n", input.request.id))?;
        let stop = &input.superseded;
        if !stop.is_stopped() {
            let progress = &mut |report: &Report<_>| print::<B>(report, stop);
            let report = self.thinker.think(&line, &until(stop), (interval, progress))?;
            if report.stopped_by != Some(StopReason::Interrupt) {
                progress(&report);
            }
        }
        // The tree may have no more to count, but the answer goes on until the next line.
        while !stop.is_stopped() {
            std::thread::sleep(Duration::from_millis(5));
        }
        output::text("\n")
    }

    /// While the opponent thinks: moves the tree off the clock, and ponders if it is to. The answer may
    /// come at once, so nothing is begun that could outlast a move.
    pub(super) fn use_the_wait(&mut self, input: &Input) -> Result<(), Failure> {
        let (line, stop) = (&self.table.line, &input.superseded);
        if let Some((offered, time)) = &self.offered
            && offered.way_to(line).is_some_and(<[_]>::is_empty)
            && line.board().turn() != Turn::Over
            && !stop.is_stopped()
        {
            let engine = self.thinker.follow(line, *time)?;
            if self.args.ponder {
                engine.run(until(stop).limits.without_pruning())?;
            }
        }
        Ok(())
    }
}
