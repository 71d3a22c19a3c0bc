//! What the games share in showing a position to a network.

/// Where one of the 8 symmetries of a square takes the cell at `index`, in a stack of planes of this `size`. Bit 0
/// mirrors the columns and bit 1 the rows, and then bit 2 exchanges them.
pub(crate) const fn turned(size: usize, symmetry: usize, index: usize) -> usize {
    assert!(symmetry < 8, "a square has 8 symmetries");
    let (plane, row, column) = (index / (size * size), index / size % size, index % size);
    let row = if symmetry & 2 != 0 { size - 1 - row } else { row };
    let column = if symmetry & 1 != 0 { size - 1 - column } else { column };
    (plane * size + if symmetry >= 4 { column } else { row }) * size
        + if symmetry >= 4 { row } else { column }
}

/// The same for an action, which is a cell or the one move after those.
pub(crate) fn turned_action(size: usize, symmetry: usize, action: usize) -> usize {
    if action < size * size { turned(size, symmetry, action) } else { action }
}
