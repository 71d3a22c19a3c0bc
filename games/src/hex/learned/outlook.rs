//! What is known of who wins a position, and of the cells that the winner needs.
//!
//! Those cells are the *carrier* of a proof: the winner would still win if the loser were given all others. So when one move is
//! refuted, so is each move outside the carrier of that refutation. After Ryan Hayward and others, *Solving 7x7 Hex with Domination,
//! Fill-in, Virtual Connections, and Mustplay*.

use pleach_core::{Game, Proof};

use super::connections::{Threats, threats};
use super::graph::{Cells, Graph};
use super::ledger::Ledger;
use super::sheet::{OPPOSING, OWN, Sheet};
use crate::hex::Hex;

/// What is known of the stones that the mover can place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Outlook {
    pub is_won: bool,
    /// If it is won, some moves that win. Otherwise those that are not refuted.
    pub moves: Cells,
    /// That of the win, or of all the refutations together.
    pub carrier: Cells,
}

impl Outlook {
    /// What virtual connections prove on a filled `sheet`.
    pub fn of(sheet: &Sheet, graph: &Graph) -> Outlook {
        let side = |stone| {
            let groups = graph.groups(sheet, stone);
            let found = groups.map_or(Threats::JOINED, |all| threats(graph, &all, stone == OWN));
            // A stone on a cell that a side has captured forces an answer, so that side needs those.
            (found, graph.filled_with(sheet, stone))
        };
        let (own, captured) = side(OWN);
        if own.defences == 0 || own.keys != 0 {
            let moves = if own.defences == 0 { graph.all } else { own.keys };
            return Outlook { is_won: true, moves, carrier: own.carrier | captured };
        }
        let (Threats { defences, carrier, .. }, captured) = side(OPPOSING);
        let moves = if defences == 0 { 0 } else { (defences | captured) & graph.all };
        Outlook { is_won: false, moves, carrier: carrier | captured }
    }

    /// That of the position after a move with this `proof`, if no more is known.
    pub fn after(proof: Proof) -> Outlook {
        Outlook { is_won: proof == Proof::Loss, moves: 0, carrier: !0 }
    }

    pub fn find(position: &Hex, ledger: Ledger<'_>) -> Option<Outlook> {
        let (is_won, [moves, carrier]) = ledger.find(position.cache_key()?)?;
        Some(Outlook { is_won, moves, carrier })
    }

    pub fn note(self, position: &Hex, ledger: Ledger<'_>) {
        if let Some(key) = position.cache_key() {
            ledger.note(key, self.is_won, [self.moves, self.carrier]);
        }
    }

    pub fn is_decided(&self) -> bool {
        self.is_won || self.moves == 0
    }

    /// Whether it is undecided, and a move on one of these `cells` may still win.
    pub fn hangs_on(&self, cells: Cells) -> bool {
        !self.is_won && self.moves & cells != 0
    }

    /// What it proves of a move on `cell`.
    pub fn proof(&self, cell: Cells) -> Option<Proof> {
        match (self.is_won, self.moves & cell != 0) {
            (true, true) => Some(Proof::Win),
            (false, false) => Some(Proof::Loss),
            _ => None,
        }
    }

    /// Takes in the decided outlook `after` a move on `cell`, which it [hangs on](Outlook::hangs_on).
    pub fn learn(&mut self, cell: Cells, after: Outlook) {
        // That position's cells are numbered without this one.
        let carrier = after.carrier & (cell - 1) | (after.carrier & !(cell - 1)) << 1;
        *self = if after.is_won {
            Outlook { is_won: false, moves: self.moves & carrier, carrier: self.carrier | carrier }
        } else {
            Outlook { is_won: true, moves: cell, carrier: carrier | cell }
        };
    }
}
