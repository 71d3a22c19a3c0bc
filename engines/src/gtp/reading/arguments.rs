//! The arguments of a command.

use std::time::Duration;

use pleach::TimeControl;
use pleach_games::Colour;
use pleach_games::go::Status;
use pleach_records::excerpt;

use super::command::Command;

/// The words that are not yet read.
pub struct Arguments<'a>(pub &'a [&'a str]);

impl<'a> Arguments<'a> {
    /// Reads the next word by `read`. The error says that `wanted` should have come.
    fn next<T>(
        &mut self,
        wanted: &str,
        read: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T, String> {
        let Some(word) = self.0.first() else {
            return Err(format!("syntax error: give {wanted}"));
        };
        let value = read(word)
            .ok_or_else(|| format!("syntax error: give {wanted}, not '{}'", excerpt(word)))?;
        self.0 = &self.0[1..];
        Ok(value)
    }

    /// Reads the next word if it is `keyword`, in either case.
    pub fn has(&mut self, keyword: &str) -> bool {
        self.next("", |word| word.eq_ignore_ascii_case(keyword).then_some(())).is_ok()
    }

    pub fn end(&self) -> Result<(), String> {
        let extra = |word: &&str| Err(format!("syntax error: '{}' is not expected", excerpt(word)));
        self.0.first().map_or(Ok(()), extra)
    }

    pub fn rest(&mut self) -> &'a [&'a str] {
        std::mem::take(&mut self.0)
    }

    pub fn word(&mut self, wanted: &str) -> Result<&'a str, String> {
        self.next(wanted, Some)
    }

    pub fn whole(&mut self, wanted: &str) -> Result<u32, String> {
        self.next(wanted, whole)
    }

    pub fn number(&mut self, wanted: &str) -> Result<f32, String> {
        self.next(wanted, |word| word.parse().ok().filter(|number: &f32| number.is_finite()))
    }

    pub fn colour(&mut self) -> Result<Colour, String> {
        self.next("black or white", |word| match word.to_ascii_lowercase().as_str() {
            "b" | "black" => Some(Colour::Black),
            "w" | "white" => Some(Colour::White),
            _ => None,
        })
    }

    pub fn status(&mut self) -> Result<Status, String> {
        self.next("alive, dead or seki", |word| match word.to_ascii_lowercase().as_str() {
            "alive" => Some(Status::Alive),
            "dead" => Some(Status::Dead),
            "seki" => Some(Status::Seki),
            _ => None,
        })
    }

    pub fn board_size(&mut self) -> Result<Command, String> {
        let width = self.whole("a size")? as usize;
        let height = self.whole("").map_or(width, |height| height as usize);
        Ok(Command::BoardSize { width, height })
    }

    /// A file, whose name may have single spaces, and perhaps the number of a move.
    pub fn record(&mut self) -> Result<Command, String> {
        let (first, mut others) = (self.word("a file")?, self.rest());
        let before_move = others.last().copied().and_then(whole);
        others = &others[..others.len() - usize::from(before_move.is_some())];
        let file = [&[first], others].concat().join(" ");
        Ok(Command::LoadSgf { file, before_move: before_move.map(|number| number.max(1)) })
    }

    pub fn rules(&mut self) -> Result<Command, String> {
        let rules = self.rest().join(" ").parse();
        rules.map(Command::SetRules).map_err(|cause| format!("unknown rules: {cause}"))
    }

    fn seconds(&mut self) -> Result<Duration, String> {
        self.next("a number of seconds", seconds)
    }

    /// Some referees go below zero before they call the game.
    pub fn time_left(&mut self) -> Result<Duration, String> {
        let overdrawn = self.next("", |word| seconds(word.strip_prefix('-')?));
        overdrawn.map(|_| Duration::ZERO).or_else(|_| self.seconds())
    }

    /// `None` for no limit.
    pub fn canadian(&mut self) -> Result<Option<TimeControl>, String> {
        let (main, period, moves) =
            (self.seconds()?, self.seconds()?, self.whole("a number of stones")?);
        Ok(if period.is_zero() {
            (!main.is_zero()).then_some(TimeControl::SuddenDeath { main })
        } else {
            (moves > 0).then_some(TimeControl::Canadian { main, period, moves })
        })
    }

    pub fn time_control(&mut self) -> Result<Option<TimeControl>, String> {
        Ok(Some(if self.has("canadian") {
            return self.canadian();
        } else if self.has("absolute") {
            TimeControl::SuddenDeath { main: self.seconds()? }
        } else if self.has("fischer") {
            TimeControl::Fischer { main: self.seconds()?, increment: self.seconds()? }
        } else if self.has("byoyomi") {
            let (main, period) = (self.seconds()?, self.seconds()?);
            TimeControl::ByoYomi { main, period, periods: self.whole("a number of periods")? }
        } else {
            let none = |word: &str| word.eq_ignore_ascii_case("none").then_some(None);
            return self.next("none, absolute, byoyomi, canadian or fischer", none);
        }))
    }
}

/// A number too great to hold is as good as the greatest.
fn whole(word: &str) -> Option<u32> {
    word.bytes().all(|byte| byte.is_ascii_digit()).then(|| word.parse().unwrap_or(u32::MAX))
}

fn seconds(word: &str) -> Option<Duration> {
    Duration::try_from_secs_f64(word.parse().ok()?).ok()
}
