//! What the options are where they are not given. docs/strength.md has the matches behind them.

use pleach::{FinalMove, InstructionSet, MAX_BLOCK_SIZE, Scheduler, Settings};
use pleach_games::TunedPlayouts;

use crate::error::Error;
use crate::kinds::{GameKind, PlayoutKind, PolicyKind};
use crate::options::Options;

/// How a game is searched, once the [`Options`] are filled in with its defaults.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// The policy.
    pub policy: PolicyKind,
    /// Its exploration constant.
    pub exploration: f32,
    /// How much the game's priors count, under UCT and RAVE.
    pub prior_weight: f32,
    /// RAVE's equivalence.
    pub rave_equivalence: f32,
    /// The width of SEM, in standard errors.
    pub sigma: f32,
    /// The playouts that each child gets before SEM scores it.
    pub first_playouts: u32,
    /// The D of SP-MCTS.
    pub sp_d: f32,
    /// The packet size, the visits before a node gets children, virtual loss and the solver.
    pub settings: Settings,
    /// The playouts.
    pub playouts: TunedPlayouts,
    /// The rule that ranks the moves.
    pub final_move: FinalMove,
    /// The instruction set.
    pub instruction_set: InstructionSet,
}

/// The exploration, the priors' weight, RAVE's equivalence, the visits before expansion, and the packet size.
fn tuned(game: GameKind, policy: PolicyKind, playout: PlayoutKind) -> (f32, f32, f32, u32, u32) {
    use GameKind::{Go, Hex, Othello};
    use PlayoutKind::Heavy;
    use PolicyKind::{Puct, Rave, Uct};
    match (game, policy, playout) {
        (Hex, Rave, _) => (0.0, 0.1, 2000.0, 8, 32),
        (Hex, Uct, Heavy) => (0.2, 0.1, 0.0, 8, 64),
        (Othello, Rave, _) => (0.25, 0.3, 100.0, 2, 32),
        (Othello, Uct, Heavy) => (0.5, 0.3, 0.0, 2, 32),
        (Go, Rave, _) => (0.0, 0.2, 1000.0, 4, 4),
        (Go, Uct, Heavy) => (0.2, 0.3, 0.0, 4, 4),
        (_, Puct, _) => {
            let (.., expand_after, packet) = tuned(game, Uct, Heavy);
            (1.25, 0.0, 0.0, expand_after, packet)
        }
        // The library's own, for a search with no knowledge of the game.
        _ => (0.5, 0.0, 0.0, 8, 64),
    }
}

impl Tuning {
    /// How `game` is searched with these `options`, or why it cannot be.
    pub fn of(game: GameKind, options: &Options) -> Result<Tuning, Error> {
        use PolicyKind::{Puct, Rave, Sem, Uct};
        let on_gpu = !options.gpu_numbers().is_empty();
        let in_blocks =
            on_gpu || Scheduler::WITH_BLOCKS.contains(&options.scheduler.unwrap_or_default());
        let policy = options.policy.unwrap_or(match game {
            GameKind::SameGame => Sem,
            GameKind::Hex | GameKind::Go if !in_blocks => Rave,
            _ => Uct,
        });
        let playout = match (options.playout, on_gpu && !game.is_puzzle()) {
            (Some(PlayoutKind::Heavy), true) => {
                return Err(Error::Invalid(format!("{game} has no heavy playouts on a GPU")));
            }
            (_, true) => PlayoutKind::Light,
            (kind, false) => kind.unwrap_or(PlayoutKind::Heavy),
        };
        for (value, option, takers) in [
            (options.rave_equivalence, "rave-equivalence", &[Rave][..]),
            (options.prior_weight, "prior-weight", &[Uct, Rave]),
        ] {
            if value.is_some() && !takers.contains(&policy) {
                return Err(Error::NotTaken { option, takers });
            }
        }

        let (exploration, prior_weight, equivalence, expand_after, packet) =
            tuned(game, policy, playout);
        // A family of Hex takes longer to write than several leaves do to gather, and teaches nothing until it has had a
        // hundred of them. So there the visits before expansion are counted in blocks.
        let block = match options.scheduler.unwrap_or_default() {
            _ if game != GameKind::Hex || !in_blocks || options.hybrid == Some(true) => 1,
            Scheduler::Root => 1,
            _ => options.block_size.unwrap_or(if on_gpu { 128 } else { 32 }).min(MAX_BLOCK_SIZE),
        };
        let expand_after = expand_after * block as u32;
        let (prior_weight, sigma) =
            (options.prior_weight.unwrap_or(prior_weight), options.sigma.unwrap_or(3.0));
        if game.is_puzzle() && (matches!(policy, Rave | Puct) || prior_weight != 0.0) {
            return Err(Error::Invalid(format!("{game} has neither RAVE nor priors")));
        }
        let can_prove = !game.is_puzzle() && matches!(policy, Uct | Rave | Puct);
        let instruction_set =
            options.instruction_set.unwrap_or_else(pleach::widest_instruction_set);
        let playouts =
            if playout == PlayoutKind::Heavy { TunedPlayouts::HEAVY } else { TunedPlayouts::LIGHT };
        let final_move = if on_gpu { FinalMove::LowerBound { sigma } } else { FinalMove::Visits };
        Ok(Tuning {
            policy,
            exploration: options.exploration.unwrap_or(exploration),
            prior_weight,
            rave_equivalence: options.rave_equivalence.unwrap_or(equivalence),
            sigma,
            first_playouts: options.first_playouts.unwrap_or(3),
            sp_d: options.sp_d.unwrap_or(10_000.0),
            settings: Settings::default()
                .packet(options.packet.unwrap_or(packet))
                .expand_after(options.expand_after.unwrap_or(expand_after))
                .virtual_loss(options.virtual_loss.unwrap_or(true))
                .solver(options.solver.unwrap_or(can_prove)),
            playouts: playouts.up_to(instruction_set),
            final_move: options.final_move.unwrap_or(final_move),
            instruction_set,
        })
    }
}
