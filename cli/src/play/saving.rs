//! Saving a game, over no file but its own.

use std::path::Path;

use pleach_engines::{Position, tame};
use pleach_records::{Played, create, replace};

use crate::failure::Failure;

/// The files that this game has been saved in, the latest last.
#[derive(Default)]
pub struct Files(Vec<String>);

impl Files {
    /// Saves in `file`, or where it last did, or under a new name. Returns what to tell the player.
    pub fn save(
        &mut self,
        game: &Played<Position>,
        file: Option<String>,
    ) -> Result<String, Failure> {
        let kind = game.start.kind();
        let mut names = (1..).map(|number| format!("{kind}-{number}.{}", kind.extension()));
        let unused = || names.find(|name| !Path::new(name).exists());
        let file = file.or(self.0.last().cloned()).or_else(unused).unwrap_or_default();
        let at_home =
            file.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        let file = at_home.map_or(file, |path| path.display().to_string());
        let (record, shown) = (Position::write(game)?, tame(&file));
        let outcome =
            if self.0.contains(&file) { replace(&file, &record) } else { create(&file, &record) };
        Ok(match outcome {
            Ok(()) => {
                self.0.push(file);
                format!("Saved as {shown}.\n")
            }
            Err(error) => format!("The game is not saved as {shown}: {error}. Try another name.\n"),
        })
    }
}
