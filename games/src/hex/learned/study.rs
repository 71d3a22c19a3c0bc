//! Putting together what connections, inferior cells and the positions after its moves prove of one position.

use pleach_core::{Game, Proof};

use super::graph::Graph;
use super::ledger::Ledger;
use super::outlook::Outlook;
use super::sheet::{EMPTY, POINTS, Sheet};
use crate::hex::{Hex, Move};

/// A position, whose sheet is filled.
pub(super) struct Study {
    position: Hex,
    sheet: Sheet,
    contenders: [bool; POINTS],
    graph: Option<Graph>,
}

impl Study {
    pub fn of(position: Hex) -> Study {
        let mut sheet = Sheet::of(&position, false);
        sheet.fill();
        let (contenders, graph) = (sheet.contenders(), Graph::of(&position, &sheet));
        Study { position, sheet, contenders, graph }
    }

    /// Whether a move cannot be better than some other.
    pub fn is_inferior(&self, mv: Move) -> bool {
        mv != Move::SWAP && !self.contenders[self.sheet.point(mv)]
    }

    /// What an `outlook` of this position proves of a move.
    pub fn proof(&self, outlook: Outlook, mv: Move) -> Option<Proof> {
        let graph = self.graph.as_ref().filter(|_| mv != Move::SWAP)?;
        outlook.proof(graph.cell(self.sheet.point(mv)))
    }

    /// Brings the position's entry in the `ledger` up to date, given the `proofs` that its moves have, by their numbers. `None` if too many
    /// cells are empty.
    pub fn update(&self, ledger: Ledger<'_>, proofs: &[Option<Proof>]) -> Option<Outlook> {
        let (sheet, graph) = (&self.sheet, self.graph.as_ref()?);
        let known = Outlook::find(&self.position, ledger);
        let (mut outlook, mut contenders) = (known.unwrap_or_else(|| Outlook::of(sheet, graph)), 0);
        self.position.legal_moves(|mv| {
            let Some(number) = self.position.move_number(mv) else { return };
            let (cell, mut after) = (graph.cell(sheet.point(mv)), self.position);
            if outlook.hangs_on(cell) {
                after.play(mv);
                let found = Outlook::find(&after, ledger).filter(Outlook::is_decided);
                found
                    .or(proofs[number].map(Outlook::after))
                    .inspect(|&after| outlook.learn(cell, after));
                contenders |= if self.is_inferior(mv) { 0 } else { cell };
            }
        });
        // If all the moves that contend are lost, so are the others, so long as the opponent can kill those that it could.
        if !outlook.is_decided() && !outlook.hangs_on(contenders) {
            let empty = sheet.cells().filter(|&point| sheet.stones[point] == EMPTY);
            let left = empty.filter(|&point| outlook.hangs_on(graph.cell(point)));
            let killers = left.filter_map(|point| sheet.killer(point));
            outlook.carrier = killers.fold(outlook.carrier, |all, point| all | graph.cell(point));
            outlook.moves = 0;
        }
        outlook.note(&self.position, ledger);
        Some(outlook)
    }
}
