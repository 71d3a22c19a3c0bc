//! The depth of the tree by exploration constant.

use pleach::Scheduler;

use super::finding::Finding;
use super::lab::{Lab, Usual, limits};
use pleach_engines::PolicyKind;

use crate::args::SearchFlags;
use crate::failure::Failure;
use crate::output::strings;

/// The papers' Cp of 0, 0.1 and 1, both as their program and as their formula has it, and our own.
const EXPLORATIONS: [f32; 6] = [0.0, 0.141, 0.283, 0.5, 1.414, 2.828];

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let given = lab.flags(Usual::Playouts(lab.playouts()));
    let given = SearchFlags { policy: given.policy.or(Some(PolicyKind::Uct)), ..given };
    let textbook = |workers| SearchFlags {
        threads: Some(1),
        tokens: Some(workers),
        ..given.textbook().under(Scheduler::Interleaved)
    };
    let series = [textbook(1), textbook(64), given.clone()];
    let cases = series.iter().flat_map(|flags| {
        EXPLORATIONS
            .map(|exploration| SearchFlags { exploration: Some(exploration), ..flags.clone() })
    });
    let depth = |flags: &_, round| Ok(lab.search(flags, round)?.max_depth.into());
    Ok(vec![Finding {
        title: "Depth by exploration".into(),
        method: format!(
            "Searches of {}. The textbook has packets of 1, children after 1 visit, and no virtual loss. {}",
            limits(&given),
            lab.range()
        ),
        x_label: "exploration",
        y_label: "moves to the deepest leaf",
        xs: strings(&EXPLORATIONS),
        series: strings(&["textbook", "textbook, 64 workers", "as the flags say"]),
        cells: lab.medians(&cases.collect::<Vec<_>>(), depth),
        ..Finding::default()
    }])
}
