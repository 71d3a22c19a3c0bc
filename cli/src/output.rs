//! Standard output and files, and numbers as people read them.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::Path;
use std::sync::Mutex;

use pleach::Proof;
use pleach_engines::{Position, colour_name, tame};

use crate::failure::Failure;

/// Prints `text`, without its colours unless a terminal takes them.
pub fn text(text: &str) -> Result<(), Failure> {
    let mut out = anstream::stdout().lock();
    out.write_all(text.as_bytes())?;
    Ok(out.flush()?)
}

/// Tells of a guess or a fault in `subject` on standard error, in one line, and lets the command go on.
pub fn note(subject: &str, remark: &str) {
    writeln!(std::io::stderr(), "note: {}: {}", tame(subject), tame(remark)).ok();
}

/// Warns on standard error, in one line. A match builds many searches, so each warning comes only once.
pub fn warn(text: &str) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if GIVEN.lock().is_ok_and(|mut given| given.insert(text.into())) {
        writeln!(std::io::stderr(), "warning: {}", tame(text)).ok();
    }
}

/// Prints one JSON object on one line.
pub fn json(value: &serde_json::Value) -> Result<(), Failure> {
    text(&format!("{value}\n"))
}

/// Lines of a label and a value, with the values aligned.
pub fn fields(rows: &[(&str, String)]) -> String {
    let width = rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    rows.iter().map(|(label, value)| format!("{label:width$}  {value}\n")).collect()
}

/// `count` with its thousands marked, and `noun` in the right number.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}

/// The items, with a space between them.
pub fn spaced(items: &[impl ToString]) -> String {
    strings(items).join(" ")
}

pub fn strings(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

pub fn proof_name(proof: Proof) -> &'static str {
    match proof {
        Proof::Loss => "loss",
        Proof::Draw => "draw",
        Proof::Win => "win",
    }
}

/// Leaves a file that is there as it is, and makes none that is not.
pub fn check_writable(path: &Path) -> Result<(), Failure> {
    let checked = match fs::File::create_new(path) {
        Ok(_) => fs::remove_file(path),
        Err(_) => fs::File::options().append(true).open(path).map(drop),
    };
    checked.map_err(|error| Failure::Input(format!("cannot write {}: {error}", path.display())))
}

/// What to say when a file could be opened, but not written.
pub fn not_written(path: &Path, error: &std::io::Error) -> Failure {
    Failure::System(format!("cannot write {}: {error}", path.display()))
}

/// The proof, or else the mean.
pub fn value_text(value: Option<f64>, proof: Option<Proof>) -> String {
    let mean = || value.map_or("-".into(), |value| format!("{value:.3}"));
    proof.map_or_else(mean, |proof| proof_name(proof).into())
}

/// Who is to move, as JSON has it.
pub fn mover_name(position: &Position) -> Option<&'static str> {
    (!position.is_over()).then(|| position.mover().map_or("player", colour_name))
}

pub fn list_of_moves(position: &Position) -> String {
    let legal = strings(&position.list_moves());
    let lines = legal.chunks(15).map(|line| format!("  {}\n", line.join(" ")));
    format!("{}:\n{}", counted(legal.len() as u64, "legal move"), lines.collect::<String>())
}
