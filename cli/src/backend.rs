//! From the search flags to what searches: one engine, the ranks of a job, or simulated ranks.

use std::sync::Arc;

use pleach_engines::matches::Entrant;
use pleach_engines::probes::on_a_pretended_gpu;
use pleach_engines::{Backend, Engine, Error, Options, Player, Position, gpus};

use crate::args::{EngineFlags, SearchFlags};
use crate::failure::Failure;
use crate::simulation::Simulated;
use crate::{job, output};

/// `options` are those of the `flags`, with a seed.
fn choose(
    flags: &SearchFlags,
    position: Position,
    options: &Options,
) -> Result<Box<dyn Backend>, Error> {
    if let Some(steps) = flags.pretended {
        return Ok(Box::new(on_a_pretended_gpu(position, options, steps)?));
    }
    Ok(match flags.simulated {
        Some(simulation) => Box::new(Simulated::new(simulation, flags, &position, options)?),
        None if job::is_running() => job::build(flags, position, options)?,
        None => {
            let engine = Engine::with_options(position, options)?;
            gpus::warning(flags.gpu_api(), &flags.device.numbers)
                .inspect(|text| output::warn(text));
            Box::new(engine)
        }
    })
}

pub fn build(
    flags: &SearchFlags,
    position: &Position,
    seed: u64,
) -> Result<Box<dyn Backend>, Failure> {
    Ok(choose(flags, position.clone(), &flags.options().seed(seed))?)
}

fn any_player(flags: &SearchFlags, seed: Option<u64>, keep_tree: bool) -> Player {
    let (player, flags) = (Player::new(flags.options().seed(seed)), flags.clone());
    player
        .keep_tree(keep_tree)
        .source(Arc::new(move |position, options| choose(&flags, position, options)))
}

/// A player for people and controllers.
pub fn player(flags: &SearchFlags, engine: &EngineFlags, seed: u64) -> Player {
    any_player(flags, Some(seed), engine.keep_tree.is_on()).resign(engine.resign)
}

/// A side of a match, perhaps with a `seed` in place of the match's.
pub fn entrant(flags: &SearchFlags, seed: Option<u64>, keep_tree: bool) -> Entrant {
    Entrant::new(any_player(flags, seed, keep_tree), flags.limits())
}
