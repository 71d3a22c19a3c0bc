//! The program, run as a user runs it.

mod bench;
mod commands;
mod errors;
mod games;
mod gtp;
mod imports;
#[cfg(target_os = "linux")]
mod limits;
mod matches;
#[cfg(unix)]
mod opponents;
mod play;
mod strength;
#[cfg(target_os = "linux")]
mod terminal;
mod tree;

use std::process::{Command, Output};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The program with these arguments. An underscore stands for a space within one.
fn pleach(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pleach"));
    command.args(arguments.split(' ').map(|argument| argument.replace('_', " ")));
    command.env_remove("CLICOLOR_FORCE");
    command
}

/// The standard output of a run that must succeed, and print nothing else.
fn succeeded(output: Output) -> String {
    assert_eq!(
        (output.status.code(), String::from_utf8_lossy(&output.stderr)),
        (Some(0), "".into())
    );
    String::from_utf8(output.stdout).unwrap()
}

fn text(arguments: &str) -> String {
    succeeded(pleach(arguments).output().unwrap())
}

fn json(arguments: &str) -> serde_json::Value {
    json_of(&mut pleach(arguments))
}

/// A new, empty folder. It has a number, since tests run at once, and two may give the same name.
fn folder(name: &str) -> std::path::PathBuf {
    static MADE: AtomicUsize = AtomicUsize::new(0);
    let number = MADE.fetch_add(1, Ordering::Relaxed);
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{number}-{name}"));
    std::fs::remove_dir_all(&path).ok();
    std::fs::create_dir_all(&path).unwrap();
    path
}

#[test]
fn two_folders_of_one_name_leave_each_other_alone() {
    let file = folder("twice").join("kept");
    std::fs::write(&file, "").unwrap();
    assert!(folder("twice").read_dir().unwrap().next().is_none() && file.exists());
}

/// The JSON of `command`, which must succeed.
fn json_of(command: &mut Command) -> serde_json::Value {
    serde_json::from_str(&succeeded(command.arg("--json").output().unwrap())).unwrap()
}
