//! Breaks a scratch copy of the core in one way after another, and expects a named loom model to
//! fail for a named reason each time. `verification/run races` runs it.

mod variants;

// It is pasted into the copy as text. Compiling it here as well lets the linters see it.
#[expect(dead_code)]
mod split;
use std::sync::atomic as sync;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};

use variants::{VARIANTS, Variant};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Each use of these in the core must have a variant.
const SITES: &[&str] = &[
    "Ordering::Acquire",
    "Ordering::Release",
    "Ordering::AcqRel",
    "Ordering::SeqCst",
    ".fetch_",
    ".try_update(",
    ".compare_exchange",
];

fn main() -> ExitCode {
    match run(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(project: &Path) -> Result<()> {
    check_coverage(&project.join("core/src"))?;
    let copy = project.join("target/races/project");
    if copy.exists() {
        fs::remove_dir_all(&copy)?;
    }
    copy_sources(project, &copy)?;
    let core = copy.join("core/src");
    fs::write(core.join("split.rs"), include_str!("split.rs"))?;
    fs::write(core.join("lib.rs"), fs::read_to_string(core.join("lib.rs"))? + "mod split;\n")?;

    let mut missed = 0;
    for variant in VARIANTS {
        let (path, Variant { name, model, reason, .. }) = (core.join(variant.file), variant);
        let source = fs::read_to_string(&path)?;
        let broken = source.replace(variant.find, variant.replace) + "use crate::split::Split;\n";
        fs::write(&path, broken)?;
        let (passed, output) = run_model(&copy, model)?;
        fs::write(&path, source)?;
        if !passed && output.contains("running 1 test") && output.contains(reason) {
            println!("caught  {name}\n        by {model}: {reason}");
        } else {
            println!("{output}\nMISSED  {name}\n        {model} should have said: {reason}");
            missed += 1;
        }
    }
    if missed > 0 {
        return Err(
            format!("{missed} of {} broken variants were not caught", VARIANTS.len()).into()
        );
    }
    println!("races: all {} broken variants were caught, for the expected reasons", VARIANTS.len());
    Ok(())
}

/// Fails unless every variant applies, and every strong ordering and read-modify-write has one.
fn check_coverage(core: &Path) -> Result<()> {
    for Variant { name, file, find, .. } in VARIANTS {
        let count = fs::read_to_string(core.join(file))?.matches(find).count();
        if count != 1 {
            return Err(format!("'{name}' needs `{find}` once in {file}, not {count} times").into());
        }
    }
    for entry in fs::read_dir(core)? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        let source = fs::read_to_string(&path)?;
        let starts = VARIANTS.iter().filter(|v| name == v.file).filter_map(|v| source.find(v.find));
        let covered: Vec<_> = starts.collect();
        for (start, site) in SITES.iter().flat_map(|site| source.match_indices(site)) {
            if !covered.contains(&start) {
                let line = source[..start].matches('\n').count() + 1;
                return Err(format!("`{site}` at {}:{line} has no variant", name.display()).into());
            }
        }
    }
    Ok(())
}

fn copy_sources(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        if path.is_file() {
            fs::copy(path, to.join(name))?;
        } else if !["target", "fuzz", ".git"].iter().any(|skipped| name == *skipped) {
            copy_sources(&path, &to.join(name))?;
        }
    }
    Ok(())
}

/// Whether the model passed, and all that was printed.
fn run_model(copy: &Path, model: &str) -> Result<(bool, String)> {
    let output = Command::new(env!("CARGO"))
        .args(["test", "--profile", "loom", "-p", "pleach-loom", "--lib", "--"])
        .args(["--exact", "--nocapture", model])
        .env("RUSTFLAGS", "--cfg loom -A warnings")
        // A broken variant soon fails, so its time goes into building it.
        .env("CARGO_PROFILE_LOOM_OPT_LEVEL", "0")
        .env("CARGO_INCREMENTAL", "1")
        .env("CARGO_TARGET_DIR", "../build")
        .env("RUST_BACKTRACE", "0")
        .current_dir(copy)
        .output()?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    Ok((output.status.success(), text))
}

#[test]
fn every_ordering_and_read_modify_write_of_the_core_has_a_variant() {
    check_coverage(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../core/src")).unwrap();
}
