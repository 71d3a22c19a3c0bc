//! The board as players count it at the end.

use super::area::{Area, surrounded};
use super::fates::{Fates, SIDES};
use super::{Go, Move};
use crate::Colour;

/// A group with a larger eye space is not one that playouts misread.
const LARGEST_EYE: u64 = 8;

/// What becomes of a stone at the end of the game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// It stays on the board.
    Alive,
    /// It is taken off as a prisoner.
    Dead,
    /// It stays, since neither side can fill the liberties that they share.
    Seki,
}

/// A position with its dead stones taken off. [`Go::count`] makes one.
///
/// ```
/// use pleach_games::go::{Go, Rules, Status};
///
/// let mut board = Go::new(5)?;
/// board.set_rules(Rules::Japanese);
/// for text in "c1 d1 c2 d2 c3 d3 c4 d4 c5 d5 b2 e2 b4 e4 pass a3 pass pass".split(' ') {
///     board.try_play(text.parse()?)?;
/// }
/// let count = board.count(100);
/// assert_eq!(count.status("a3".parse()?), Some(Status::Dead));
/// // Black has eight points and a prisoner. White has three, and the komi of 7.5.
/// assert_eq!(count.margin(), -1.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Count {
    size: u8,
    /// Black's stones that stay, and White's.
    alive: [Area; 2],
    dead: Area,
    seki: Area,
    /// The vertices that are empty once the dead stones are off, and that a group in seki touches.
    beside_seki: Area,
    territory: [Area; 2],
    margin: f32,
    hopes: [bool; 2],
}

impl Go {
    /// Finds the dead stones and those in seki, and counts the board by the rules in force. Under
    /// Tromp-Taylor rules no stone is dead. Under Japanese rules a group in seki has no territory, and nor is
    /// a point that its owner must fill once the neutral points are taken.
    ///
    /// It runs three times so many `playouts`; 100 are enough. The same position gets the same count.
    pub fn count(&self, playouts: u8) -> Count {
        let (size, stones, fates) = (self.state.size, self.areas(), Fates::of(self, playouts));
        let (board, lost, seki) = (Area::board(size), fates.lost, fates.seki);
        let dead = if self.rules().removes_dead_stones() { lost } else { Area::NOWHERE };
        let alive = stones.map(|side| side - dead);
        let beside_seki = seki.spread(board - (alive[0] | alive[1])) - seki;
        let mut territory = surrounded(board, alive);
        if self.rules().counts_territory() {
            territory = [0, 1]
                .map(|side| after_connecting(alive[side] - seki, territory[side] - beside_seki));
        }
        let lead = |[black, white]: [Area; 2]| black.count() as f32 - white.count() as f32;
        let margin = lead(territory) + lead(alive) - self.state.deduction();
        let hopes = SIDES.map(|side| {
            let doubtful = seki | with_eye_space(board, stones[side as usize], lost);
            let doubtful = doubtful | ((doubtful.neighbours() & board) - (stones[0] | stones[1]));
            let at_best = doubtful.count() as f32 + fates.bold.lead(board - doubtful, side);
            !doubtful.is_empty() && at_best >= self.state.deduction() * side.sign() as f32
        });
        Count { size, alive, dead, seki, beside_seki, territory, margin, hopes }
    }
}

/// What is left of one side's `territory` when each chain of its `stones` that has only one liberty there
/// has been joined to another by it, as it must be once the neutral points are taken.
fn after_connecting(mut stones: Area, mut territory: Area) -> Area {
    loop {
        let joins = |chain: Area| {
            let liberties = chain.neighbours() & territory;
            (liberties.count() == 1 && liberties.neighbours().meets(stones - chain))
                .then_some(liberties)
        };
        let Some(point) = stones.parts().find_map(joins) else { return territory };
        (stones, territory) = (stones | point, territory - point);
    }
}

/// Those of one side's `stones` that are `lost` although they enclose a small space, with that space.
fn with_eye_space(board: Area, stones: Area, lost: Area) -> Area {
    let spaces = (board - stones).parts().filter(|space| space.count() <= LARGEST_EYE);
    let eyes = spaces.filter(|space| space.neighbours().meets(stones & lost));
    eyes.fold(Area::NOWHERE, |all, eye| all | eye.spread(stones & lost))
}

impl Count {
    /// Black's points less White's.
    pub fn margin(&self) -> f32 {
        self.margin
    }

    /// What becomes of the stone on a vertex; `None` if there is none.
    pub fn status(&self, vertex: Move) -> Option<Status> {
        let alive = self.alive[0] | self.alive[1];
        let all = [(self.dead, Status::Dead), (self.seki, Status::Seki), (alive, Status::Alive)];
        all.into_iter().find(|&(area, _)| self.has(area, vertex)).map(|(_, status)| status)
    }

    /// Who gets a point for a vertex that is empty, or holds a dead stone; `None` for any other.
    pub fn territory(&self, vertex: Move) -> Option<Colour> {
        SIDES.into_iter().find(|&side| self.has(self.territory[side as usize], vertex))
    }

    /// Whether a vertex is a liberty or an eye of a group in seki.
    #[doc(hidden)]
    pub fn is_beside_seki(&self, vertex: Move) -> bool {
        self.has(self.beside_seki, vertex)
    }

    /// Whether a vertex is still to be played: it is empty, nobody's territory, and not beside a seki.
    pub fn is_open(&self, vertex: Move) -> bool {
        self.has(self.open(), vertex)
    }

    /// How many vertices are [open](Count::is_open).
    pub fn open_vertices(&self) -> usize {
        self.open().count() as usize
    }

    /// Whether `colour` would not lose if the statuses that playouts can misread went its way. Those are
    /// every seki, and its own dead groups that have an eye space. It is false if there are none.
    #[doc(hidden)]
    pub fn leaves_hope(&self, colour: Colour) -> bool {
        self.hopes[colour as usize]
    }

    fn open(&self) -> Area {
        let taken = [self.alive, self.territory, [self.dead, self.beside_seki]];
        taken.as_flattened().iter().fold(Area::board(self.size), |open, &area| open - area)
    }

    fn has(&self, area: Area, vertex: Move) -> bool {
        area.meets(Area::at(vertex, self.size))
    }
}

impl core::fmt::Debug for Count {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Count").field("margin", &self.margin).finish_non_exhaustive()
    }
}
