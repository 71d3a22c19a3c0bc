//! The flags of a match, and the SPEC of each side.

use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use clap::builder::ArgPredicate;
use pleach::matches::Sprt;

use super::help;
use super::position::PositionFlags;
use super::search::{SearchFlags, Simulation};
use super::values::{Format, Switch, fraction, whole};
use crate::{failure, quantity};

#[derive(clap::Args)]
#[command(after_help = help::MATCH)]
pub struct MatchArgs {
    /// One side: search flags in quotes, or gtp:COMMAND. It moves first in the first game
    #[arg(long, value_name = "SPEC", value_parser = side, allow_hyphen_values = true)]
    pub first: Side,
    /// The other side
    #[arg(long, value_name = "SPEC", value_parser = side, allow_hyphen_values = true)]
    pub second: Side,
    /// The games to play, with colours alternating [default: 100; with --sprt, at most 20000]
    #[arg(long, value_name = "N", default_value_t = 100, hide_default_value = true)]
    #[arg(default_value_if("sprt", ArgPredicate::IsPresent, "20000"))]
    #[arg(value_parser = whole(1..=10_000_000u32), allow_hyphen_values = true)]
    pub games: u32,
    /// Stop as soon as it is clear which of two leads in Elo the first side has, such as 0,20. A third number is the chance of error
    #[arg(long, value_name = "LOW,HIGH", value_parser = sprt, allow_hyphen_values = true)]
    pub sprt: Option<Sprt>,
    /// Start each pair of games with the same N random moves
    #[arg(long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = whole(0..=1000u32), allow_hyphen_values = true)]
    pub opening: u32,
    /// Games at once [default: as many as have cores and memory of their own; 1 with a GTP program or a GPU]
    #[arg(long, value_name = "N", value_parser = whole(1..=1024usize), allow_hyphen_values = true)]
    pub jobs: Option<usize>,
    /// A GTP program that takes longer than this over an answer loses the game
    #[arg(long, value_name = "T", default_value = "30s")]
    #[arg(value_parser = quantity::time, allow_hyphen_values = true)]
    pub gtp_timeout: Duration,
    /// Save each game in this folder, as a record that --position reads
    #[arg(long, value_name = "FOLDER")]
    pub records: Option<PathBuf>,
    #[command(flatten)]
    pub position: PositionFlags,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Clone)]
pub struct Side {
    /// The SPEC as it was written.
    pub name: String,
    pub kind: SideKind,
}

#[derive(Clone)]
pub enum SideKind {
    /// A search, perhaps with a seed in place of the match's.
    Search { flags: Box<SearchFlags>, seed: Option<u64>, keep_tree: bool, resign: f32 },
    /// A program and its arguments. No shell reads them.
    Gtp(Vec<String>),
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true, args_override_self = true)]
struct Spec {
    #[command(flatten)]
    search: SearchFlags,
    #[arg(long, value_name = "N", value_parser = whole(0..=u64::MAX), allow_hyphen_values = true)]
    seed: Option<u64>,
    #[arg(long, value_name = "SWITCH", default_value = "on")]
    keep_tree: Switch,
    #[arg(long, value_name = "V", default_value_t = 0.0, value_parser = fraction, allow_hyphen_values = true)]
    resign: f32,
    #[arg(long, value_name = "N", value_parser = whole(1..=4096usize), allow_hyphen_values = true)]
    ranks: Option<usize>,
    #[arg(long, value_name = "N", default_value_t = Simulation::EXCHANGES, requires = "ranks")]
    #[arg(value_parser = whole(1..=1_000_000u64), allow_hyphen_values = true)]
    exchanges: u64,
}

/// Splits `text` as a shell would. But a backslash parts the folders of a path on `windows`, and so is
/// never an escape there. Elsewhere it is one only before a space or a mark that a shell reads.
fn words(text: &str, windows: bool) -> Result<Vec<String>, String> {
    let is_special = |c: &char| c.is_whitespace() || r#"'"\$`#&;|<>()*?[]{}~!"#.contains(*c);
    let (mut escaped, mut quote, mut chars) = (String::new(), None, text.chars().peekable());
    while let Some(c) = chars.next() {
        escaped.push(c);
        match (c, quote) {
            ('\\', None | Some('"')) => {
                escaped.push(chars.next_if(|next| !windows && is_special(next)).unwrap_or('\\'));
            }
            ('\'' | '"', None) => quote = Some(c),
            _ if quote == Some(c) => quote = None,
            _ => (),
        }
    }
    shell_words::split(&escaped).map_err(|error| error.to_string())
}

fn sprt(text: &str) -> Result<Sprt, String> {
    let numbers: Result<Vec<f64>, _> =
        text.split(',').map(|number| number.trim().parse()).collect();
    let test = match numbers.as_deref() {
        Ok(&[lower, upper]) => Sprt::new(lower, upper),
        Ok(&[lower, upper, error]) => Sprt::new(lower, upper).and_then(|test| test.error(error)),
        _ => return Err(
            "give two leads in Elo, such as 0,20, and perhaps a chance of error, as in 0,20,0.01"
                .into(),
        ),
    };
    test.map_err(|error| error.to_string())
}

fn side(text: &str) -> Result<Side, String> {
    let words = |text| words(text, cfg!(windows));
    let kind = match text.trim_start().strip_prefix("gtp:").map(words).transpose()? {
        Some(command) if command.is_empty() => return Err("give a command after gtp:".into()),
        Some(command) => SideKind::Gtp(command),
        None => {
            let spec = Spec::try_parse_from(words(text)?).map_err(|error| {
                let is_flags = text.trim_start().starts_with('-');
                failure::shorten(&error)
                    + if is_flags { "" } else { "; a program needs gtp: before it" }
            })?;
            let keep_tree = spec.keep_tree == Switch::On;
            let simulated = spec.ranks.map(|ranks| Simulation { ranks, exchanges: spec.exchanges });
            SideKind::Search {
                flags: Box::new(SearchFlags { simulated, ..spec.search }),
                seed: spec.seed,
                resign: spec.resign,
                keep_tree,
            }
        }
    };
    Ok(Side { name: text.into(), kind })
}

#[cfg(test)]
mod tests {
    use super::words;

    #[test]
    fn a_path_keeps_its_backslashes() {
        let command = r#"C:\gnugo\gnugo.exe "C:\My Games\a.sgf" 'D:\b c' --mode gtp"#;
        let expected = [r"C:\gnugo\gnugo.exe", r"C:\My Games\a.sgf", r"D:\b c", "--mode", "gtp"];
        assert_eq!([true, false].map(|windows| words(command, windows).unwrap()), [expected; 2]);
        assert_eq!(words(r#"\\host\go\ "D:\""#, true).unwrap(), [r"\\host\go\", r"D:\"]);
        assert_eq!(words(r#"my\ go \"a\\b"#, false).unwrap(), ["my go", r#""a\b"#]);
    }
}
