//! The games' CUDA kernels. Without the feature, `no_cuda.rs` stands in.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pleach::gpu::{self, Gpu, GpuPlayouts, HexKernel, Kernel, OthelloKernel, SameGameKernel};
use pleach::{Builder, Streams};
use pleach_games::TunedPlayouts;
use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use super::listing::{Checked, Listed};
use crate::board::Board;
use crate::error::Error;
use crate::position::Position;

pub trait OnGpu: Sized {
    /// Gives a search this game's kernel on the GPU of this `number`.
    fn attach(
        builder: Builder<Self>,
        number: usize,
        kind: TunedPlayouts,
    ) -> Result<Builder<Self>, Error>;
}

impl OnGpu for Go {
    fn attach(_: Builder<Go>, _: usize, _: TunedPlayouts) -> Result<Builder<Go>, Error> {
        Err(Error::invalid("go has no GPU kernel: hex, othello and samegame have"))
    }
}

impl OnGpu for Hex {
    fn attach(
        builder: Builder<Hex>,
        number: usize,
        _: TunedPlayouts,
    ) -> Result<Builder<Hex>, Error> {
        Ok(builder.device(GpuPlayouts::new(open(number)?, HexKernel)))
    }
}

impl OnGpu for Othello {
    fn attach(
        builder: Builder<Othello>,
        number: usize,
        _: TunedPlayouts,
    ) -> Result<Builder<Othello>, Error> {
        Ok(builder.device(GpuPlayouts::new(open(number)?, OthelloKernel)))
    }
}

impl OnGpu for SameGame {
    fn attach(
        builder: Builder<SameGame>,
        number: usize,
        kind: TunedPlayouts,
    ) -> Result<Builder<SameGame>, Error> {
        Ok(builder.device(GpuPlayouts::new(open(number)?, SameGameKernel(kind))))
    }
}

impl From<gpu::Error> for Error {
    fn from(error: gpu::Error) -> Error {
        match error {
            gpu::Error::NoSuchGpu { .. } => Error::invalid(error),
            _ => Error::Other(error.into()),
        }
    }
}

/// A GPU stays open, with its kernels, for all the searches of a match or a benchmark.
fn open(number: usize) -> Result<Gpu, gpu::Error> {
    static OPEN: Mutex<BTreeMap<usize, Gpu>> = Mutex::new(BTreeMap::new());
    let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
    let gpu = open.get(&number).cloned().map_or_else(|| Gpu::open(number), Ok)?;
    Ok(open.entry(number).or_insert(gpu).clone())
}

/// The GPUs, and why none can be used if that is so.
pub fn list() -> (Vec<Listed>, Option<String>) {
    let describe = |info: gpu::GpuInfo| Listed {
        unusable: info.usable().err().map(|error| error.to_string()),
        name: info.name,
        architecture: format!("sm_{}", info.architecture),
        multiprocessors: info.multiprocessors,
        memory_bytes: info.memory_bytes,
    };
    match gpu::gpus().map(|all| all.into_iter().map(describe).collect::<Vec<_>>()) {
        Err(error) => (Vec::new(), Some(error.to_string())),
        Ok(all) if all.iter().any(|gpu| gpu.unusable.is_none()) => (all, None),
        Ok(all) => {
            let reason = all
                .first()
                .map_or(Some("the driver lists no GPU".into()), |gpu| gpu.unusable.clone());
            (all, reason)
        }
    }
}

/// Compares every kernel with the CPU on every usable GPU, and measures it.
pub fn check() -> Result<Vec<Checked>, Error> {
    fn one<B: Board>(
        number: usize,
        root: B,
        kernel: impl Kernel<B>,
        kind: &str,
    ) -> Result<Checked, Error> {
        let start: Position = root.clone().into();
        let (game, rng) = (format!("{}{kind}", start.title()), &mut Streams::new(1).take_one());
        let playouts = GpuPlayouts::new(open(number)?, kernel);
        let mut positions = Vec::new();
        while positions.len() < 100 {
            positions.extend(start.random_game(rng).into_iter().flat_map(B::try_from));
        }
        let said =
            |error: gpu::Error| Error::Other(format!("GPU {number}, {game}: {error}").into());
        let compared = playouts.check(&root, &positions).map_err(said)?;
        let rate = playouts.speed(&root, Duration::from_millis(300)).map_err(said)?;
        Ok(Checked { gpu: number, game, compared, rate })
    }
    let hex = |size| Hex::new(size).map_err(Error::invalid);
    let grid =
        SameGame::random(15, 15, 5, &mut Streams::new(1).take_one()).map_err(Error::invalid)?;
    let mut checks = Vec::new();
    let usable: Vec<_> =
        gpu::gpus()?.iter().filter(|gpu| gpu.usable().is_ok()).map(|gpu| gpu.number).collect();
    // With none, opening the first says why.
    for number in if usable.is_empty() { vec![0] } else { usable } {
        checks.extend([
            one(number, hex(11)?, HexKernel, "")?,
            one(number, hex(19)?, HexKernel, "")?,
            one(number, Othello::new(), OthelloKernel, "")?,
            one(number, grid.clone(), SameGameKernel(TunedPlayouts::LIGHT), ", light")?,
            one(number, grid.clone(), SameGameKernel(TunedPlayouts::HEAVY), ", heavy")?,
        ]);
    }
    Ok(checks)
}
