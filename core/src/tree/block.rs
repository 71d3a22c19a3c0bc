//! Leaves that stand for a block of playouts each, as in leaf and block parallelism.

/// The playouts that a leaf stands for: 1 in most searches. A packet is divided in leaves, and the
/// tree counts in playouts. Where the number only guides a choice, it is rounded down to a power of
/// two, which saves dividing.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    size: u32,
    shift: u32,
}

impl Block {
    pub const ONE: Block = Block::new(1);

    #[inline(always)]
    pub const fn new(size: u32) -> Block {
        let size = if size == 0 { 1 } else { size };
        Block { size, shift: size.ilog2() }
    }

    #[inline(always)]
    pub fn playouts(self, leaves: u32) -> u32 {
        leaves * self.size
    }

    /// About how many leaves fit in `playouts`.
    #[inline(always)]
    pub fn whole(self, playouts: u32) -> u32 {
        playouts >> self.shift
    }

    /// About how many leaves it takes to make up `playouts`.
    #[inline(always)]
    pub fn covering(self, playouts: u32) -> u32 {
        self.whole(playouts.saturating_add((1 << self.shift) - 1))
    }

    /// The most leaves that a node with these visits takes before its siblings are looked at again.
    #[inline(always)]
    pub fn portion(self, visits: u32, available: u32) -> u32 {
        self.whole(visits / 16).max(1).min(available)
    }

    /// The playouts of a packet of up to `leaves`: whole blocks, or all that is `left` of the budget.
    #[inline(always)]
    pub fn grant(self, leaves: u32, left: u32) -> u32 {
        if left < self.size { left } else { self.playouts(leaves.min(left / self.size)) }
    }

    /// The leaves and the block of a packet that was granted `playouts`.
    #[inline(always)]
    pub fn divide(self, playouts: u32) -> (usize, Block) {
        if playouts < self.size {
            (1, Block::new(playouts))
        } else {
            ((playouts / self.size) as usize, self)
        }
    }
}
