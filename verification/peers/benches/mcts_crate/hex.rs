//! Hex 11x11 as a user might write it: two bitboards, and no SIMD. Both libraries search this.

use pleach::{Game, RewardRange, Rng, Turn, random_below};

const SIDE: u32 = 11;
const BOARD: u128 = (1 << (SIDE * SIDE)) - 1;
const TOP: u128 = (1 << SIDE) - 1;
const LEFT: u128 = BOARD / TOP;
const RIGHT: u128 = LEFT << (SIDE - 1);
/// The edges that each player joins.
const EDGES: [(u128, u128); 2] = [(TOP, TOP << (SIDE * (SIDE - 1))), (LEFT, RIGHT)];

#[derive(Clone, Default)]
pub struct Hex {
    stones: [u128; 2],
    pub mover: u8,
    won: bool,
}

fn connects(stones: u128, (from, to): (u128, u128)) -> bool {
    let (mut reached, mut before) = (stones & from, 0);
    while reached != before && reached & to == 0 {
        let (west, east) = ((reached & !LEFT) >> 1, (reached & !RIGHT) << 1);
        before = reached;
        reached |= stones & (west | east | (reached | west) << SIDE | (reached | east) >> SIDE);
    }
    reached & to != 0
}

impl Game for Hex {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        if self.won { Turn::Over } else { Turn::Player(self.mover) }
    }

    fn legal_moves(&self, mut each: impl FnMut(u8)) {
        let empty = BOARD & !(self.stones[0] | self.stones[1]);
        for (first, mut cells) in [(0, empty as u64), (64, (empty >> 64) as u64)] {
            while cells != 0 {
                each(first + cells.trailing_zeros() as u8);
                cells &= cells - 1;
            }
        }
    }

    fn play(&mut self, cell: u8) {
        let own = usize::from(self.mover);
        self.stones[own] |= 1 << cell;
        (self.won, self.mover) = (connects(self.stones[own], EDGES[own]), 1 - self.mover);
    }

    fn rewards(&self) -> [f32; 2] {
        let black = f32::from(connects(self.stones[0], EDGES[0]));
        [black, 1.0 - black]
    }

    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0).with_resolution(0)
    }

    /// Gives Black a random half of the empty cells, by a partial shuffle.
    fn playout(&mut self, rng: &mut impl Rng) -> [f32; 2] {
        let (mut cells, mut count) = ([0; 128], 0);
        self.legal_moves(|cell| {
            cells[count] = cell;
            count += 1;
        });
        for left in (count - (count + usize::from(self.mover == 0)) / 2..count).rev() {
            let pick = random_below(left as u32 + 1, rng) as usize;
            self.stones[0] |= 1 << cells[pick];
            cells[pick] = cells[left];
        }
        self.rewards()
    }
}
