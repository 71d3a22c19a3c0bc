//! Finding and removing groups, on a bitboard for each column. Bit `r` of a column is row `r`.

use super::{MAX_SIZE, Move};

/// An empty column at each side saves tests at the edges: column `c` is at index `c + 1`.
type Columns = [u32; MAX_SIZE + 2];

/// The blocks. Plane `p` holds bit `p` of each block's colour, which is 0 where there is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Grid([Columns; 4]);

/// Which blocks have the colour of a neighbour.
pub(super) struct Links {
    /// Of the one above.
    up: Columns,
    /// Of the one to the right.
    right: Columns,
}

pub(super) struct Group {
    blocks: Columns,
    /// Bit `i` says whether index `i` of `blocks` has any.
    columns: u32,
}

impl Grid {
    /// The colour of a block within the greatest grid.
    #[inline(always)]
    pub fn colour(&self, block: Move) -> u8 {
        let bit = |plane: &Columns| (plane[usize::from(block.column) + 1] >> block.row & 1) as u8;
        self.0.iter().rev().fold(0, |colour, plane| colour << 1 | bit(plane))
    }

    #[inline(always)]
    pub fn planes(&self, column: usize) -> [u32; 4] {
        self.0.each_ref().map(|plane| plane[column + 1])
    }

    /// Puts a block where there is none.
    pub fn add(&mut self, block: Move, colour: u8) {
        for (index, plane) in self.0.iter_mut().enumerate() {
            plane[usize::from(block.column) + 1] |= u32::from(colour >> index & 1) << block.row;
        }
    }

    #[inline(always)]
    fn any_plane(&self, bits: impl Fn(&Columns) -> u32) -> u32 {
        self.0.iter().fold(0, |all, plane| all | bits(plane))
    }

    #[inline(always)]
    pub fn links(&self) -> Links {
        let mut links = Links { up: Columns::default(), right: Columns::default() };
        // An inclusive range would keep the loop from being vectorised.
        for index in 1..MAX_SIZE + 1 {
            let blocks = self.any_plane(|plane| plane[index]);
            links.up[index] = blocks & !self.any_plane(|plane| plane[index] ^ plane[index] >> 1);
            links.right[index] = blocks & !self.any_plane(|plane| plane[index] ^ plane[index + 1]);
        }
        links
    }

    /// `blocks`, less those of one colour.
    #[inline(always)]
    pub fn except_colour(&self, mut blocks: [u32; MAX_SIZE], colour: u8) -> [u32; MAX_SIZE] {
        let wanted = [0, 1, 2, 3].map(|plane| 0u32.wrapping_sub((colour >> plane & 1).into()));
        for (column, blocks) in blocks.iter_mut().enumerate() {
            *blocks &=
                (0..4).fold(0, |differ, plane| differ | self.0[plane][column + 1] ^ wanted[plane]);
        }
        blocks
    }

    /// Takes a group out, lets the blocks fall, and closes empty columns.
    #[inline(always)]
    pub fn remove(&mut self, group: &Group) {
        // From the right, so that closing a column moves none that is still to be done.
        for index in
            (group.columns.trailing_zeros() as usize..=group.columns.ilog2() as usize).rev()
        {
            let mut gone = group.blocks[index];
            while gone != 0 {
                let (bottom, run) =
                    (gone.trailing_zeros(), (gone >> gone.trailing_zeros()).trailing_ones());
                let fall =
                    |bits: u32| bits & ((1 << bottom) - 1) | bits >> (bottom + run) << bottom;
                self.0.iter_mut().for_each(|plane| plane[index] = fall(plane[index]));
                gone = fall(gone);
            }
            if self.any_plane(|plane| plane[index]) == 0 {
                self.0.iter_mut().for_each(|plane| plane.copy_within(index + 1.., index));
            }
        }
    }
}

impl Links {
    /// For each column, the blocks of groups that have none of their colour below or to the left.
    /// Each group's [first block](Group::first) is one of them, and a few others are.
    #[inline(always)]
    pub fn corners(&self) -> [u32; MAX_SIZE] {
        core::array::from_fn(|column| {
            let (up, right) = (self.up[column + 1], self.right[column + 1]);
            (up | right) & !(up << 1 | self.right[column])
        })
    }

    #[inline(always)]
    pub fn group(&self, block: Move) -> Group {
        let start = usize::from(block.column) + 1;
        let mut group = Group { blocks: Columns::default(), columns: 0 };
        group.blocks[start] = 1 << block.row;
        let mut due = 1u32 << start;
        while due != 0 {
            let index = due.trailing_zeros() as usize;
            (due, group.columns) = (due & (due - 1), group.columns | 1 << index);
            let (mut blocks, mut before, up) = (group.blocks[index], 0, self.up[index]);
            while blocks != before {
                (before, blocks) = (blocks, blocks | (blocks & up) << 1 | (blocks >> 1) & up);
            }
            group.blocks[index] = blocks;
            for (other, link) in
                [(index - 1, self.right[index - 1]), (index + 1, self.right[index])]
            {
                due |= u32::from(blocks & link & !group.blocks[other] != 0) << other;
                group.blocks[other] |= blocks & link;
            }
        }
        group
    }
}

impl Group {
    /// The lowest block of its leftmost column.
    #[inline(always)]
    pub fn first(&self) -> Move {
        let index = self.columns.trailing_zeros();
        Move { column: index as u8 - 1, row: self.blocks[index as usize].trailing_zeros() as u8 }
    }

    #[inline(always)]
    pub fn size(&self) -> u16 {
        let spanned = self.columns.trailing_zeros() as usize..=self.columns.ilog2() as usize;
        self.blocks[spanned].iter().map(|blocks| blocks.count_ones() as u16).sum()
    }
}
