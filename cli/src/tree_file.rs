//! Writing the tree, as JSON or for Graphviz. Each node is written as it is reached, so a tree of any size
//! or depth can be.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use clap::ValueEnum;
use indicatif::HumanCount;
use pleach::{Branch, Turn};
use pleach_engines::{Engine, Position};
use serde_json::{Value, json};

use crate::args::{TreeFlags, TreeFormat};
use crate::failure::Failure;
use crate::output::{self, mover_name, proof_name, value_text};

/// Where the tree is to go.
pub struct TreeFile<'a> {
    flags: &'a TreeFlags,
    /// `None` is standard output.
    path: Option<&'a Path>,
    format: TreeFormat,
}

impl<'a> TreeFile<'a> {
    /// Finds out before the search whether the tree could be written.
    pub fn of(flags: &'a TreeFlags) -> Result<Option<Self>, Failure> {
        let Some(path) = flags.tree.as_deref() else { return Ok(None) };
        if path == "-" {
            let format = flags.tree_format.unwrap_or(TreeFormat::Json);
            return Ok(Some(TreeFile { flags, path: None, format }));
        }
        let named = || TreeFormat::from_str(path.extension()?.to_str()?, true).ok();
        let format = flags.tree_format.or_else(named).ok_or_else(|| {
            let advice = "end its name in .json or .dot, or give --tree-format";
            Failure::Input(format!("the format of {} is not known: {advice}", path.display()))
        })?;
        output::check_writable(path)?;
        Ok(Some(TreeFile { flags, path: Some(path), format }))
    }

    pub fn is_standard_output(&self) -> bool {
        self.path.is_none()
    }

    pub fn write(&self, engine: &Engine) -> Result<(), Failure> {
        let TreeFlags { tree_depth, tree_visits, .. } = *self.flags;
        let all = engine.walk(0, 0).next().map_or(0, |root| root.visits);
        let usual = if tree_depth.is_some() { 1 } else { all.div_ceil(200).max(1) };
        let walk = engine.walk(tree_depth.unwrap_or(u32::MAX), tree_visits.unwrap_or(usual));
        let write = |out: &mut dyn Write| {
            let mut out = BufWriter::new(out);
            match self.format {
                TreeFormat::Json => write_json(walk, &mut out)?,
                TreeFormat::Dot => write_dot(walk, all, &mut out)?,
            }
            out.flush()
        };
        match self.path {
            None => Ok(write(&mut io::stdout().lock())?),
            Some(path) => File::create(path)
                .and_then(|mut file| write(&mut file))
                .map_err(|error| output::not_written(path, &error)),
        }
    }
}

fn move_text(node: &Branch<Position>) -> Option<String> {
    node.last_move.map(|(_, mv)| mv.to_string())
}

/// Each node is an object, whose last field holds its children.
fn write_json(
    walk: impl Iterator<Item = Branch<Position>>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut open = 0;
    for node in walk {
        let finished = open - node.depth as usize;
        let (ends, comma) = ("]}".repeat(finished), if finished > 0 { "," } else { "" });
        // A map for each of millions of nodes would take most of the time.
        write!(
            out,
            r#"{ends}{comma}{{"move":{},"to_move":{},"visits":{},"value":{},"proven":{},"prior":{},"children":["#,
            Value::from(move_text(&node)),
            Value::from(mover_name(&node.position)),
            node.visits,
            Value::from(node.value),
            Value::from(node.proof.map(proof_name)),
            Value::from(node.prior),
        )?;
        open = node.depth as usize + 1;
    }
    writeln!(out, "{}", "]}".repeat(open))
}

/// Black's moves are dark, and an edge is the thicker the more of `all` visits took it.
fn write_dot(
    walk: impl Iterator<Item = Branch<Position>>,
    all: u64,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "digraph tree {{\n  rankdir=LR;")?;
    writeln!(out, "  node [shape=box, style=\"rounded,filled\", fillcolor=white];")?;
    let mut path = Vec::new();
    for (id, node) in walk.enumerate() {
        let name = move_text(&node).unwrap_or_else(|| node.position.status());
        let (visits, value) = (HumanCount(node.visits), value_text(node.value, node.proof));
        // The escapes of JSON are also those of a label.
        let label = json!(format!("{name}\n{visits}\n{value}"));
        let black = matches!(node.last_move, Some((Turn::Player(0), _)))
            && !node.position.kind().is_puzzle();
        let colours = if black { ", fillcolor=gray20, fontcolor=white" } else { "" };
        writeln!(out, "  n{id} [label={label}{colours}];")?;
        path.truncate(node.depth as usize);
        if let Some(parent) = path.last() {
            let width = 0.5 + 6.0 * (node.visits as f64 / all.max(1) as f64).sqrt();
            writeln!(out, "  n{parent} -> n{id} [penwidth={width:.1}, arrowhead=none];")?;
        }
        path.push(id);
    }
    writeln!(out, "}}")
}
