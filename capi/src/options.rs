//! How a tree is searched.

use pleach_core::{Settings, TreeError};

use crate::pointers::{Out, check_size};
use crate::status::{Outcome, boundary};
use crate::{PleachGame, PleachStatus};

/// mean + C * sqrt(ln N / n). A node takes 24 bytes.
pub const PLEACH_UCT: u32 = 0;
/// mean + C * prior * sqrt(N) / (n + 1), for an evaluator that gives priors. A node takes 32 bytes.
pub const PLEACH_PUCT: u32 = 1;

/// How a tree is searched. pleach_options_init gives the defaults.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct PleachOptions {
    /// sizeof(PleachOptions).
    pub size: usize,
    /// One seed, one thread and a playout limit give the same tree every time. 0 by default.
    pub seed: u64,
    /// PLEACH_UCT, as by default, or PLEACH_PUCT.
    pub policy: u32,
    /// C, for rewards scaled to 0..1. If negative, as by default, it is 0.5 for UCT and 1.25 for PUCT.
    pub exploration: f32,
    /// The most playouts that go down the tree together, and the most leaves in a batch: 1 to 65,535, and 64
    /// by default.
    pub packet: u32,
    /// In pleach_search, the visits that a node has before it gets children; 8 by default.
    pub expand_after: u32,
    /// Whether wins, losses and draws are proved, in a game for two; false by default.
    pub solver: bool,
}

impl PleachOptions {
    pub(crate) const DEFAULT: PleachOptions = PleachOptions {
        size: size_of::<PleachOptions>(),
        seed: 0,
        policy: PLEACH_UCT,
        exploration: -1.0,
        packet: 64,
        expand_after: 8,
        solver: false,
    };

    pub(crate) fn settings(&self, game: &PleachGame) -> Outcome<Settings> {
        let settings = Settings::default()
            .packet(self.packet)
            .expand_after(self.expand_after)
            .solver(self.solver);
        settings.check()?;
        if self.solver && game.players != 2 {
            return Err(TreeError::NothingToProve.into());
        }
        let fits = self.packet as usize <= (1 << 30) / game.state_size;
        TreeError::require(
            fits,
            "the packet size",
            "such that its states fit in 1 GiB",
            self.packet,
        )?;
        Ok(settings)
    }
}

/// Sets the defaults. `size` is sizeof(PleachOptions).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_options_init(
    options: *mut PleachOptions,
    size: usize,
) -> PleachStatus {
    boundary(|| {
        check_size::<PleachOptions>(size, "options")?;
        // SAFETY: the caller's pointers are valid.
        unsafe { Out::new(options, "options") }?.set(PleachOptions::DEFAULT);
        Ok(())
    })
}
