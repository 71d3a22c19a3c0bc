//! Reading a tree, even while it is searched.

use pleach_core::{Game, Node, Proof, Temperature};

use crate::pointers::{self, Out, items, shared};
use crate::status::boundary;
use crate::{PleachStatus, PleachTree};

/// How the game ends with perfect play.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PleachProof {
    /// It is not known.
    None = 0,
    /// The least reward.
    Loss = 1,
    /// The reward halfway between.
    Draw = 2,
    /// The greatest reward.
    Win = 3,
}

/// One node. Its value and its proof are for the player who moved into it. The root's are for the player
/// to move, and those of a chance outcome for the same player as its parent's.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct PleachNode {
    /// The playouts that passed through it. Pending ones count, with the least reward.
    pub visits: u64,
    /// Their mean reward, or the true one if it is proved; NaN with neither.
    pub value: f64,
    /// The move into it; 0 for the root.
    pub last_move: u32,
    /// Its children, tried or not: one for each legal move, or none yet.
    pub children: u32,
    /// Its prior under PUCT; NaN under UCT, and for the root. It means nothing for a chance outcome.
    pub prior: f32,
    /// What the solver knows.
    pub proof: PleachProof,
}

impl PleachNode {
    pub(crate) fn of(node: &Node<'_, impl Game<Move = u32>>) -> PleachNode {
        PleachNode {
            visits: node.visits().into(),
            value: node.value().unwrap_or(f64::NAN),
            last_move: node.last_move().unwrap_or(0),
            children: node.children().len() as u32,
            prior: node.last_move().and(node.prior()).unwrap_or(f32::NAN),
            proof: match node.proof() {
                None => PleachProof::None,
                Some(Proof::Loss) => PleachProof::Loss,
                Some(Proof::Draw) => PleachProof::Draw,
                Some(Proof::Win) => PleachProof::Win,
            },
        }
    }
}

/// The move to play: a proved win, or else the most visited. With no playouts it is some legal move.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_best_move(tree: *const PleachTree, best: *mut u32) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, best) = unsafe { (shared(tree, "tree")?, Out::new(best, "best")?) };
        best.set(tree.read(|engine| engine.choose(None))?);
        Ok(())
    })
}

/// For self-play: draws a move, with chances in proportion to visits ^ (1 / temperature).
/// Before any playout, the priors take the place of the visits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_sample_move(
    tree: *const PleachTree,
    temperature: f32,
    drawn: *mut u32,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, drawn) = unsafe { (shared(tree, "tree")?, Out::new(drawn, "drawn")?) };
        let (temperature, mut rng) = (Temperature::new(temperature)?, tree.stream());
        drawn.set(tree.read(|engine| engine.choose(Some((temperature, &mut rng))))?);
        Ok(())
    })
}

/// The node after the `depth` moves of `path`. For the root, pass null and 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_node(
    tree: *const PleachTree,
    path: *const u32,
    depth: usize,
    node: *mut PleachNode,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, path, node) = unsafe {
            (shared(tree, "tree")?, items(path, depth, "path")?, Out::new(node, "node")?)
        };
        node.set(tree.read(|engine| engine.family(path))?.0);
        Ok(())
    })
}

/// Writes that node's children, the best first, and their `count`. If they are more than `capacity`, only
/// the count is written, and the status is PLEACH_STATUS_TOO_SMALL. A capacity of max_moves is enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_children(
    tree: *const PleachTree,
    path: *const u32,
    depth: usize,
    children: *mut PleachNode,
    capacity: usize,
    count: *mut usize,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, path, count) = unsafe {
            (shared(tree, "tree")?, items(path, depth, "path")?, Out::new(count, "count")?)
        };
        pointers::check(children, "children")?;
        let (_, found) = tree.read(|engine| engine.family(path))?;
        count.set(found.len());
        let cause = format_args!("there are {} children, but room for {capacity}", found.len());
        PleachStatus::TooSmall.unless(found.len() <= capacity, cause)?;
        // SAFETY: there is room for them.
        unsafe { children.copy_from(found.as_ptr(), found.len()) };
        Ok(())
    })
}

/// The `nodes` of the tree, tried or not, and the most that its memory has room for. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_tree_size(
    tree: *const PleachTree,
    nodes: *mut usize,
    capacity: *mut usize,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, nodes, capacity) = unsafe {
            (
                shared(tree, "tree")?,
                Out::optional(nodes, "nodes")?,
                Out::optional(capacity, "capacity")?,
            )
        };
        let size = tree.read(|engine| engine.size());
        nodes.set(size.0);
        capacity.set(size.1);
        Ok(())
    })
}

/// How many rewards were outside the game's range, and so were clamped to it, since the root was set. If
/// the `count` is not 0, the range is probably wrong.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_clamped_rewards(
    tree: *const PleachTree,
    count: *mut u64,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, count) = unsafe { (shared(tree, "tree")?, Out::new(count, "count")?) };
        count.set(tree.read(|engine| engine.clamped()));
        Ok(())
    })
}
