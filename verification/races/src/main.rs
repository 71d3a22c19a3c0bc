//! Breaks a scratch copy of the core or the host in one way after another, and expects a named loom model to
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

/// A warning may quote the message that a model is expected to fail with.
const QUIET: &str = "#![allow(warnings)]\n";

/// Whether a word of code, which comes after `before`, is an ordering or a read-modify-write that must
/// have a variant.
fn is_site(before: &str, word: &str) -> bool {
    let changes = ["swap", "update", "try_update", "compare_and_swap"].contains(&word)
        || ["fetch_", "compare_exchange", "bit_"].iter().any(|start| word.starts_with(start));
    let is_method = before.trim_end().ends_with(['.', ':']) && !before.ends_with("mem::");
    ["Acquire", "Release", "AcqRel", "SeqCst", "fence"].contains(&word) || (changes && is_method)
}

/// Where the sites of `source` are. A `swap` of two items of a slice has no ordering, and is none.
fn sites(source: &str) -> impl Iterator<Item = (usize, &str)> {
    let code = source.lines().map(|line| line.split("//").next().unwrap_or(line));
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let placed = words.map(|word| (word.as_ptr() as usize - source.as_ptr() as usize, word));
    placed.filter(|&(start, word)| {
        let call = || source[start..].split(';').next().unwrap_or_default().to_lowercase();
        let is_atomic = || {
            ["order", "relaxed", "acq", "release", "seqcst"]
                .iter()
                .any(|part| call().contains(part))
        };
        is_site(&source[..start], word) && (word != "swap" || is_atomic())
    })
}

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
    let root = fs::read_to_string(core.join("lib.rs"))?;
    fs::write(core.join("lib.rs"), format!("{QUIET}{root}mod split;\n"))?;

    let models = copy.join("verification/loom/src/lib.rs");
    let all_models = fs::read_to_string(&models)?;

    let mut missed = 0;
    for variant in VARIANTS {
        let (path, Variant { name, model, reason, .. }) = (core.join(variant.file), variant);
        let source = fs::read_to_string(&path)?;
        let import =
            if variant.replace.contains("split_") { "use crate::split::Split;\n" } else { "" };
        let broken = source.replace(variant.find, variant.replace) + import;
        fs::write(&path, broken)?;
        fs::write(&models, only_module_of(model, &all_models))?;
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

/// The root of the models' crate without the modules that `model` has no use for, which take long to build.
fn only_module_of(model: &str, root: &str) -> String {
    let own = model.split("::").next().unwrap_or(model);
    let attributes = root.lines().filter(|line| line.starts_with("#!["));
    format!(
        "{QUIET}{}\n#[path = \"../../../games/src/keys.rs\"]\nmod keys;\nmod setup;\nmod sync;\nmod {own};\n",
        attributes.collect::<String>()
    )
}

/// Fails unless every variant applies, and every strong ordering and read-modify-write has one.
fn check_coverage(core: &Path) -> Result<()> {
    for Variant { name, file, find, .. } in VARIANTS {
        let count = fs::read_to_string(core.join(file))?.matches(find).count();
        if count != 1 {
            return Err(format!("'{name}' needs `{find}` once in {file}, not {count} times").into());
        }
    }
    check_sites(core, core)
}

fn check_sites(core: &Path, folder: &Path) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            check_sites(core, &path)?;
            continue;
        }
        let (source, name) = (fs::read_to_string(&path)?, path.strip_prefix(core)?);
        let own = VARIANTS.iter().filter(|variant| name == Path::new(variant.file));
        // A variant covers the first site in the text that it replaces.
        let covers = |variant: &Variant| {
            let start = source.find(variant.find)?;
            sites(&source)
                .map(|(site, _)| site)
                .find(|site| (start..start + variant.find.len()).contains(site))
        };
        let covered: Vec<_> = own.filter_map(covers).collect();
        if let Some((start, site)) = sites(&source).find(|(start, _)| !covered.contains(start)) {
            let line = source[..start].matches('\n').count() + 1;
            return Err(format!("`{site}` at {}:{line} has no variant", name.display()).into());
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
        } else if !["target", "fuzz", ".git", "node_modules"].iter().any(|skipped| name == *skipped)
        {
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
        .env("RUSTFLAGS", "--cfg loom")
        // A broken variant soon fails, so its time goes into building it.
        .env("CARGO_PROFILE_LOOM_OPT_LEVEL", "0")
        .env("PLEACH_BROKEN_VARIANT", "1")
        .env("CARGO_INCREMENTAL", "1")
        // The models of the sound core have built loom there. Their own crates are kept apart by that level.
        .env("CARGO_TARGET_DIR", "../../loom")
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

#[test]
fn a_site_is_seen_however_it_is_spelt() {
    for (code, expected) in [
        ("word.swap(1, Ordering::Relaxed);", &["swap"][..]),
        ("word\n    .swap(1, Relaxed)", &["swap"]),
        ("AtomicU64::swap(word, 1, order)", &["swap"]),
        ("word.load(Acquire); word.store(1, Release);", &["Acquire", "Release"]),
        ("use Ordering::{AcqRel as Both, SeqCst};", &["AcqRel", "SeqCst"]),
        ("fence(order); word.fetch_xor(1, order);", &["fence", "fetch_xor"]),
        (
            "word.update(a, b, f); word.compare_exchange_weak(a, b)",
            &["update", "compare_exchange_weak"],
        ),
        ("// Acquire: partner of the Release\ncodes.swap(a, b); word.load(Relaxed);", &[]),
    ] {
        assert_eq!(sites(code).map(|(_, word)| word).collect::<Vec<_>>(), expected, "{code}");
    }
}
