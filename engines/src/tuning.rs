//! What the options are where they are not given. docs/strength.md has the matches behind them.

use pleach::{FinalMove, InstructionSet, MAX_BLOCK_SIZE, Scheduler, Settings};
use pleach_games::TunedPlayouts;

use crate::error::Error;
use crate::kinds::{GameKind, PlayoutKind, PolicyKind};
use crate::options::Options;

/// How a game is searched, once the [`Options`] are filled in with its defaults.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Tuning {
    /// The policy.
    pub policy: PolicyKind,
    /// Its exploration constant.
    pub exploration: f32,
    /// How much the game's priors count, under UCT and RAVE.
    pub prior_weight: f32,
    /// RAVE's equivalence.
    pub rave_equivalence: f32,
    /// How much more RAVE favours the likeliest moves.
    pub prior_bias: f32,
    /// How slowly RAVE lets moves in.
    pub widening: f32,
    /// The moves of RAVE's [shortlist](pleach::Shortlist), and the visits for which it lasts. Those are 0 without learned priors and widening.
    pub shortlist: (u16, u32),
    /// The weight of the minimax value, under PUCT.
    pub minimax: f32,
    /// The width of SEM, in standard errors.
    pub sigma: f32,
    /// The playouts that each child gets before SEM scores it.
    pub first_playouts: u32,
    /// The D of SP-MCTS.
    pub sp_d: f32,
    /// The packet size, the visits before a node gets children, virtual loss and the solver.
    pub settings: Settings,
    /// The kind of playouts.
    pub playout: PlayoutKind,
    /// Those playouts.
    pub playouts: TunedPlayouts,
    /// The rule that ranks the moves, until ranks have [shared](pleach::Builder::final_move).
    pub final_move: FinalMove,
    /// The instruction set.
    pub instruction_set: InstructionSet,
}

/// The numbers that differ from game to game.
#[derive(Clone, Copy)]
struct Numbers {
    exploration: f32,
    prior_weight: f32,
    equivalence: f32,
    prior_bias: f32,
    widening: f32,
    shortlist: (u16, u32),
    minimax: f32,
    expand_after: u32,
    packet: u32,
}

/// One that lasts for no visits.
const NO_SHORTLIST: (u16, u32) = (1, 0);

fn tuned(game: GameKind, policy: PolicyKind, playout: PlayoutKind, tunes_plain: bool) -> Numbers {
    use GameKind::{Go, Hex, Othello};
    use PlayoutKind::{Heavy, Learned, Light};
    use PolicyKind::{Puct, Rave, Uct};
    let of = |exploration, prior_weight, equivalence, expand_after, packet| Numbers {
        exploration,
        prior_weight,
        equivalence,
        prior_bias: 0.0,
        widening: 0.0,
        shortlist: NO_SHORTLIST,
        minimax: 0.0,
        expand_after,
        packet,
    };
    match (game, policy, playout) {
        (Hex, Rave, Learned) => Numbers {
            prior_bias: 2.4,
            widening: 0.25,
            shortlist: (12, 100),
            ..of(0.0, 0.055, 600.0, 6, 32)
        },
        (Hex, Rave, _) => of(0.0, 0.1, 2000.0, 8, 32),
        (Hex, Uct, Heavy | Learned) => of(0.2, 0.1, 0.0, 8, 64),
        (Othello, Puct, Learned) => Numbers { minimax: 0.6, ..of(0.33, 0.0, 0.0, 1, 16) },
        (Othello, Uct, Learned) => of(0.1, 0.05, 0.0, 1, 16),
        (Othello, Rave, _) => of(0.25, 0.3, 100.0, 2, 32),
        (Othello, Uct, Heavy) => of(0.5, 0.3, 0.0, 2, 32),
        (Go, Rave, Learned) => Numbers {
            prior_bias: 1.6,
            widening: 0.2,
            shortlist: (12, 100),
            ..of(0.0, 0.11, 800.0, 5, 4)
        },
        (Go, Rave, _) => of(0.0, 0.2, 1000.0, 4, 4),
        (Go, Uct, Heavy | Learned) => of(0.2, 0.3, 0.0, 4, 4),
        (_, Puct, _) => {
            Numbers { exploration: 1.25, prior_weight: 0.0, ..tuned(game, Uct, Heavy, tunes_plain) }
        }
        // These playouts cost less than the tree does, so it grows more slowly and is walked less often.
        (Hex, Uct, Light) if tunes_plain => of(0.5, 0.0, 0.0, 48, 256),
        (Othello, Uct, Light) if tunes_plain => of(0.5, 0.0, 0.0, 8, 128),
        // The library's own, for a search with no knowledge of the game.
        _ => of(0.5, 0.0, 0.0, 8, 64),
    }
}

/// The bits in which a tree records Othello's learned values. More would lower the visits that it can hold.
const VALUE_BITS: u32 = 6;

impl Tuning {
    /// How `game` is searched with these `options`, or why it cannot be.
    pub fn of(game: GameKind, options: &Options) -> Result<Tuning, Error> {
        use PolicyKind::{Puct, Rave, Sem, Uct};
        let on_gpu = !options.gpu_numbers().is_empty();
        let in_blocks =
            on_gpu || Scheduler::WITH_BLOCKS.contains(&options.scheduler.unwrap_or_default());
        let playout = match (options.playout, on_gpu && !game.is_puzzle()) {
            (None | Some(PlayoutKind::Light), true) => PlayoutKind::Light,
            (Some(kind), true) => {
                return Err(Error::Invalid(format!("{game} has no {kind} playouts on a GPU")));
            }
            (Some(PlayoutKind::Learned), _) if game.is_puzzle() => {
                return Err(Error::Invalid(format!("{game} has no learned playouts")));
            }
            (Some(kind), _) => kind,
            (None, _) if game.is_puzzle() || in_blocks => PlayoutKind::Heavy,
            (None, _) => PlayoutKind::Learned,
        };
        let has_value = (game, playout) == (GameKind::Othello, PlayoutKind::Learned);
        let policy = options.policy.unwrap_or(match game {
            GameKind::SameGame => Sem,
            GameKind::Hex | GameKind::Go if !in_blocks => Rave,
            // PUCT has no weight for its priors.
            _ if has_value && options.prior_weight.is_none() => Puct,
            _ => Uct,
        });
        for (value, option, takers) in [
            (options.rave_equivalence, "rave-equivalence", &[Rave][..]),
            (options.prior_weight, "prior-weight", &[Uct, Rave]),
            (options.prior_bias, "prior-bias", &[Rave]),
            (options.widening, "widening", &[Rave]),
            (options.minimax, "minimax", &[Puct]),
        ] {
            if value.is_some() && !takers.contains(&policy) {
                return Err(Error::NotTaken { option, takers });
            }
        }

        let Numbers {
            exploration,
            prior_weight,
            equivalence,
            prior_bias,
            widening,
            shortlist,
            minimax,
            expand_after,
            packet,
        } = tuned(game, policy, playout, !in_blocks && options.untuned != Some(true));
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
        let playouts = match playout {
            PlayoutKind::Light => TunedPlayouts::LIGHT,
            PlayoutKind::Heavy => TunedPlayouts::HEAVY,
            PlayoutKind::Learned => TunedPlayouts::LEARNED,
        };
        let settings = Settings::default();
        let settings = if has_value { settings.resolution(VALUE_BITS) } else { settings };
        // A weight of 0 asks for a search that the priors have no part in.
        let (prior_bias, widening) =
            if prior_weight == 0.0 { (0.0, 0.0) } else { (prior_bias, widening) };
        let widening = options.widening.unwrap_or(widening);
        let final_move = if on_gpu { FinalMove::LowerBound { sigma } } else { FinalMove::Visits };
        Ok(Tuning {
            policy,
            exploration: options.exploration.unwrap_or(exploration),
            prior_weight,
            rave_equivalence: options.rave_equivalence.unwrap_or(equivalence),
            prior_bias: options.prior_bias.unwrap_or(prior_bias),
            widening,
            shortlist: if widening > 0.0 { shortlist } else { NO_SHORTLIST },
            minimax: options.minimax.unwrap_or(minimax),
            sigma,
            first_playouts: options.first_playouts.unwrap_or(3),
            sp_d: options.sp_d.unwrap_or(10_000.0),
            settings: settings
                .packet(options.packet.unwrap_or(packet))
                .expand_after(options.expand_after.unwrap_or(expand_after))
                .virtual_loss(options.virtual_loss.unwrap_or(true))
                .solver(options.solver.unwrap_or(can_prove)),
            playout,
            playouts: playouts.up_to(instruction_set),
            final_move: options.final_move.unwrap_or(final_move),
            instruction_set,
        })
    }
}
