//! The GPUs of this machine, and the games' kernels. Without the feature, `no_cuda.rs` stands in.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pleach::Streams;
use pleach::gpu::{self, Gpu, GpuPlayouts, HexKernel, Kernel, OthelloKernel, SameGameKernel};
use pleach_games::TunedPlayouts;
use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use crate::args::SearchBuilder;
use crate::commands::devices::{Checked, Listed};
use crate::failure::Failure;
use crate::games::{Board, random_game};

type Attach<B> = fn(SearchBuilder<B>, Gpu, TunedPlayouts) -> SearchBuilder<B>;

pub trait OnGpu: Sized {
    /// Gives a search this game's kernel on a GPU, if the game has one.
    fn attacher() -> Option<Attach<Self>>
    where
        Self: Board,
    {
        None
    }
}

impl OnGpu for Go {}

impl OnGpu for Hex {
    fn attacher() -> Option<Attach<Hex>> {
        Some(|builder, gpu, _| builder.device(GpuPlayouts::new(gpu, HexKernel)))
    }
}

impl OnGpu for Othello {
    fn attacher() -> Option<Attach<Othello>> {
        Some(|builder, gpu, _| builder.device(GpuPlayouts::new(gpu, OthelloKernel)))
    }
}

impl OnGpu for SameGame {
    fn attacher() -> Option<Attach<SameGame>> {
        Some(|builder, gpu, kind| builder.device(GpuPlayouts::new(gpu, SameGameKernel(kind))))
    }
}

impl From<gpu::Error> for Failure {
    fn from(error: gpu::Error) -> Failure {
        match error {
            gpu::Error::NoSuchGpu { .. } => Failure::input(error),
            _ => Failure::System(error.to_string()),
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

pub fn attach<B: Board>(
    builder: SearchBuilder<B>,
    number: usize,
    kind: TunedPlayouts,
) -> Result<SearchBuilder<B>, Failure> {
    let lacking =
        || Failure::Input(format!("{} has no GPU kernel: hex, othello and samegame have", B::NAME));
    Ok(B::attacher().ok_or_else(lacking)?(builder, open(number)?, kind))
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
pub fn check() -> Result<Vec<Checked>, Failure> {
    fn one<B: Board>(
        number: usize,
        root: B,
        kernel: impl Kernel<B>,
        kind: &str,
    ) -> Result<Checked, Failure> {
        let (game, rng) = (format!("{}{kind}", root.title()), &mut Streams::new(1).take_one());
        let playouts = GpuPlayouts::new(open(number)?, kernel);
        let mut positions = Vec::new();
        while positions.len() < 100 {
            positions.extend(random_game(&root, rng));
        }
        let said = |error: gpu::Error| Failure::from(error).of(&format!("GPU {number}, {game}"));
        let compared = playouts.check(&root, &positions).map_err(said)?;
        let rate = playouts.speed(&root, Duration::from_millis(300)).map_err(said)?;
        Ok(Checked { gpu: number, game, compared, rate })
    }
    let hex = |size| Hex::new(size).map_err(Failure::input);
    let grid =
        SameGame::random(15, 15, 5, &mut Streams::new(1).take_one()).map_err(Failure::input)?;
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
