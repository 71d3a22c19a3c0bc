//! The order in which files may import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module's path from the root of its crate.
type Module = Vec<String>;
type Graph = BTreeMap<Module, BTreeSet<Module>>;

fn sources(folder: &Path, module: &[String], all: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = if ["mod", "lib", "main"].contains(&name) {
            module.to_vec()
        } else {
            [module, &[name.into()]].concat()
        };
        if path.is_dir() {
            sources(&path, &own, all);
        } else {
            all.insert(own, fs::read_to_string(&path).unwrap());
        }
    }
}

/// Every path of two or more parts in `source`, outside its comments and its tests, with braces opened out.
fn paths(source: &str) -> Vec<Module> {
    let code = source.split("#[cfg(test)]\nmod tests").next().unwrap();
    let code: String =
        code.lines().map(|line| line.split("//").next().unwrap().to_owned() + " ").collect();
    let spaced = code
        .replace("::", " ∷ ")
        .replace(|c: char| !c.is_alphanumeric() && !"_∷{} ".contains(c), " , ");
    let spaced = spaced.replace('{', " { ").replace('}', " } ");
    let (mut found, mut open, mut path, mut joined) =
        (Vec::new(), Vec::<Module>::new(), Module::new(), false);
    for word in spaced.split_whitespace() {
        if !joined && word != "∷" {
            found.extend((path.len() > 1).then(|| path.clone()));
            path.clear();
        }
        match word {
            "∷" | "," => (),
            "{" => open.push(std::mem::take(&mut path)),
            "}" => drop(open.pop()),
            name if joined => path.push(name.into()),
            name => path = [&open.last().cloned().unwrap_or_default()[..], &[name.into()]].concat(),
        }
        joined = word == "∷";
    }
    found
}

/// For each file, the others that it names.
fn graph(all: &BTreeMap<Module, String>) -> Graph {
    let target = |from: &Module, path: Module| {
        let ups = path.iter().take_while(|part| *part == "super").count();
        let mut full = match path[0].as_str() {
            "crate" => path[1..].to_vec(),
            _ => [&from[..from.len().saturating_sub(ups)], &path[ups..]].concat(),
        };
        while !all.contains_key(&full) {
            full.pop()?;
        }
        (full != *from).then_some(full)
    };
    let named = |(from, source): (&Module, &String)| {
        (from.clone(), paths(source).into_iter().filter_map(|path| target(from, path)).collect())
    };
    all.iter().map(named).collect()
}

fn graph_of(folder: &str) -> Graph {
    let mut all = BTreeMap::new();
    sources(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder).join("src"),
        &[],
        &mut all,
    );
    graph(&all)
}

/// The files that lie on a circle, or between two.
fn circles(mut graph: Graph) -> Vec<String> {
    loop {
        let old = graph.clone();
        graph.retain(|file, named| {
            named.iter().any(|other| old.contains_key(other))
                && old.values().any(|named| named.contains(file))
        });
        if graph.len() == old.len() {
            return graph.keys().map(|module| module.join("/")).collect();
        }
    }
}

#[test]
fn the_program_and_the_engines_have_no_circle_of_imports() {
    for folder in ["cli", "engines"] {
        let graph = graph_of(folder);
        assert!(graph.values().map(BTreeSet::len).sum::<usize>() > 100);
        assert_eq!(circles(graph), [""; 0], "in {folder}");
    }
}

#[test]
fn each_folder_of_the_core_uses_only_those_before_it_but_that_a_tree_holds_its_policy() {
    let rank = |module: &Module| {
        ["game", "tree", "policy", "search"]
            .iter()
            .position(|name| module.first().is_some_and(|first| first == name))
    };
    for (file, named) in graph_of("core").into_iter().filter(|(file, _)| !file.is_empty()) {
        for other in named {
            let is_policy = file[0] == "tree" && other == ["policy"];
            assert!(
                !other.is_empty() && (rank(&other) <= rank(&file) || is_policy),
                "{file:?} uses {other:?}"
            );
        }
    }
}

#[test]
fn a_circle_is_seen_however_it_is_spelt() {
    for back in [
        "use crate::{a::{A, B}, c};",
        "use super::super::a;",
        "fn f() { crate::a::f() }",
        "// crate::a",
    ] {
        let files =
            [("", ""), ("a", "use crate::b::B;"), ("b", "mod c;\npub use c::B;"), ("b/c", back)];
        let module = |name: &str| name.split_terminator('/').map(String::from).collect();
        let found = circles(graph(&files.map(|(name, text)| (module(name), text.into())).into()));
        assert_eq!(
            found,
            if back.starts_with("//") { vec![] } else { vec!["a", "b", "b/c"] },
            "{back}"
        );
    }
}
