//! The arguments of `lz-analyze` and `lz-genmove_analyze`.

use std::time::Duration;

use pleach_games::go::Move;
use pleach_records::excerpt;

use super::arguments::Arguments;
use super::command::{Analysis, Filter};

/// The time between lines of analysis, where the controller asks for none.
const USUAL_INTERVAL: Duration = Duration::from_millis(500);

impl Arguments<'_> {
    pub fn analysis(&mut self) -> Result<Analysis, String> {
        let (mut colour, mut centiseconds) = (self.colour().ok(), self.whole("").ok());
        let mut filters = Vec::<Filter>::new();
        loop {
            if self.has("interval") {
                centiseconds = Some(self.whole("a number of centiseconds")?);
            } else if self.has("minmoves") {
                // Every move that has been tried is shown anyway.
                self.whole("a number of moves")?;
            } else if self.has("avoid") {
                filters.push(self.filter(false)?);
            } else if self.has("allow") {
                let mut new = self.filter(true)?;
                match filters.iter_mut().find(|old| old.allows && old.colour == new.colour) {
                    Some(old) if old.depth == new.depth => old.moves.append(&mut new.moves),
                    Some(_) => {
                        return Err(
                            "syntax error: give one depth for all that a side is allowed".into()
                        );
                    }
                    None => filters.push(new),
                }
            } else if let Some(given) = colour.is_none().then(|| self.colour().ok()).flatten() {
                colour = Some(given);
            } else {
                let given = centiseconds.filter(|&count| count > 0);
                let interval =
                    given.map_or(USUAL_INTERVAL, |count| Duration::from_millis(10) * count);
                return Ok(Analysis { colour, interval, filters });
            }
        }
    }

    /// Reads as in `b d4,pass,a1:c3 1`. Resigning is no move of a search, so it changes nothing.
    fn filter(&mut self, allows: bool) -> Result<Filter, String> {
        let colour = self.colour()?;
        let items = self.word("vertices")?.split(',');
        let rectangle = |item: &str| {
            let (first, last) = item.split_once(':').unwrap_or((item, item));
            let corners = first.parse::<Move>().ok().zip(last.parse::<Move>().ok());
            let corners = corners.filter(|(a, b)| a.cell().is_some() == b.cell().is_some());
            corners
                .map(Into::into)
                .ok_or_else(|| format!("syntax error: give a vertex, not '{}'", excerpt(item)))
        };
        let items = items.filter(|item| !item.is_empty() && !item.eq_ignore_ascii_case("resign"));
        let moves = items.map(rectangle).collect::<Result<_, _>>()?;
        Ok(Filter { allows, colour, moves, depth: self.whole("a number of moves")? })
    }
}
