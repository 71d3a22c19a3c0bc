//! The leaves a second that the host's side can gather and back up for a device.

use pleach::{FinalMove, Scheduler};
use pleach_engines::probes::on_a_free_device;

use super::finding::{Finding, Shape};
use super::lab::{Lab, Usual, limits};
use crate::args::SearchFlags;
use crate::failure::Failure;

const BLOCK_SIZE: usize = 128;

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let flags = lab.flags(Usual::Milliseconds(200)).alone();
    let cases = [
        (Scheduler::Tree, 1024),
        (Scheduler::Block, 16),
        (Scheduler::Block, 128),
        (Scheduler::Block, 1024),
        (Scheduler::Leaf, 1),
    ];
    let rate = |&(scheduler, blocks): &(_, _), round| {
        let flags = SearchFlags {
            scheduler,
            blocks: Some(blocks),
            block_size: Some(BLOCK_SIZE),
            ..flags.clone()
        };
        let options = flags.options().seed(lab.seed(round)).final_move(FinalMove::Visits);
        let report = lab.run(&mut on_a_free_device(lab.board.clone(), &options)?, &flags)?;
        Ok(report.playouts_per_second() / BLOCK_SIZE as f64)
    };
    Ok(vec![Finding {
        title: "Feeding a device".into(),
        method: format!(
            "One thread for {}, with blocks of {BLOCK_SIZE} that cost nothing and are not encoded. {}",
            limits(&flags),
            lab.range()
        ),
        x_label: "scheduler, blocks",
        y_label: "leaves a second",
        xs: cases.map(|(scheduler, blocks)| format!("{scheduler}, {blocks}")).into(),
        series: vec!["leaves a second".into()],
        cells: lab.medians(&cases, rate),
        shape: Shape::Bars,
        level: None,
    }])
}
