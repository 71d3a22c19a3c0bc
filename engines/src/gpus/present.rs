//! The games' kernels, and the GPUs that run them. With neither `cuda` nor `wgpu`, `absent.rs` stands in.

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

use super::listing::{Adapter, Checked, Listed};
use crate::board::Board;
use crate::error::Error;
use crate::kinds::Api;
use crate::position::Position;

pub trait OnGpu: Sized {
    /// Gives a search this game's kernel on the GPU of this number.
    fn attach(
        builder: Builder<Self>,
        gpu: (Api, usize),
        kind: TunedPlayouts,
    ) -> Result<Builder<Self>, Error>;
}

impl OnGpu for Go {
    fn attach(_: Builder<Go>, _: (Api, usize), _: TunedPlayouts) -> Result<Builder<Go>, Error> {
        Err(Error::invalid("go has no GPU kernel: hex, othello and samegame have"))
    }
}

impl OnGpu for Hex {
    fn attach(
        builder: Builder<Hex>,
        gpu: (Api, usize),
        _: TunedPlayouts,
    ) -> Result<Builder<Hex>, Error> {
        Ok(builder.device(playouts(gpu, HexKernel)?))
    }
}

impl OnGpu for Othello {
    fn attach(
        builder: Builder<Othello>,
        gpu: (Api, usize),
        _: TunedPlayouts,
    ) -> Result<Builder<Othello>, Error> {
        Ok(builder.device(playouts(gpu, OthelloKernel)?))
    }
}

impl OnGpu for SameGame {
    fn attach(
        builder: Builder<SameGame>,
        gpu: (Api, usize),
        kind: TunedPlayouts,
    ) -> Result<Builder<SameGame>, Error> {
        Ok(builder.device(playouts(gpu, SameGameKernel(kind))?))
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
fn playouts<K>((api, number): (Api, usize), kernel: K) -> Result<GpuPlayouts<K>, Error> {
    fn kept<T: Clone>(
        all: &Mutex<BTreeMap<usize, T>>,
        number: usize,
        is_good: fn(&T) -> bool,
        open: fn(usize) -> Result<T, gpu::Error>,
    ) -> Result<T, gpu::Error> {
        let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
        let gpu = all.remove(&number).filter(is_good).map_or_else(|| open(number), Ok)?;
        Ok(all.entry(number).or_insert(gpu).clone())
    }
    match api {
        Api::Cuda if cfg!(feature = "cuda") => {
            static OPEN: Mutex<BTreeMap<usize, Gpu>> = Mutex::new(BTreeMap::new());
            Ok(GpuPlayouts::new(kept(&OPEN, number, |_| true, Gpu::open)?, kernel))
        }
        #[cfg(feature = "wgpu")]
        Api::Wgpu => {
            static OPEN: Mutex<BTreeMap<usize, gpu::Adapter>> = Mutex::new(BTreeMap::new());
            Ok(GpuPlayouts::new(
                kept(&OPEN, number, |open| !open.is_lost(), gpu::Adapter::open)?,
                kernel,
            ))
        }
        _ => Err(Error::NoGpuSupport(api)),
    }
}

/// wgpu's adapters, the best first, or why there are none.
#[cfg(not(feature = "wgpu"))]
pub fn adapters() -> Result<Vec<Adapter>, Error> {
    Err(Error::NoGpuSupport(Api::Wgpu))
}

/// wgpu's adapters, the best first, or why there are none.
#[cfg(feature = "wgpu")]
pub fn adapters() -> Result<Vec<Adapter>, Error> {
    let describe = |gpu::AdapterInfo { name, kind, api, driver, .. }| {
        let is_software = kind == gpu::AdapterKind::Software;
        Adapter { name, kind: kind.to_string(), is_software, api, driver }
    };
    let all: Vec<_> = gpu::adapters().into_iter().map(describe).collect();
    if all.is_empty() { Err(gpu::Error::NoAdapter.into()) } else { Ok(all) }
}

/// CUDA's GPUs, and why none can be used if that is so.
pub fn list() -> (Vec<Listed>, Option<String>) {
    if !cfg!(feature = "cuda") {
        return (Vec::new(), Some(Error::NoGpuSupport(Api::Cuda).to_string()));
    }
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
        (api, number): (Api, usize),
        root: B,
        kernel: impl Kernel<B>,
        kind: &str,
    ) -> Result<Checked, Error> {
        let start: Position = root.clone().into();
        let (game, rng) = (format!("{}{kind}", start.title()), &mut Streams::new(1).take_one());
        let playouts = playouts((api, number), kernel)?;
        let mut positions = Vec::new();
        while positions.len() < 100 {
            positions.extend(start.random_game(rng).into_iter().flat_map(B::try_from));
        }
        let said =
            |error: gpu::Error| Error::Other(format!("{api}:{number}, {game}: {error}").into());
        let compared = playouts.check(&root, &positions).map_err(said)?;
        let rate = playouts.speed(&root, Duration::from_millis(300)).map_err(said)?;
        Ok(Checked { api, gpu: number, game, compared, rate })
    }
    let hex = |size| Hex::new(size).map_err(Error::invalid);
    let grid =
        SameGame::random(15, 15, 5, &mut Streams::new(1).take_one()).map_err(Error::invalid)?;
    let mut checks = Vec::new();
    let ((cuda, no_cuda), adapters) = (list(), adapters());
    let usable = (0..cuda.len())
        .filter(|&number| cuda[number].unusable.is_none())
        .map(|number| (Api::Cuda, number));
    for gpu in
        usable.chain((0..adapters.as_ref().map_or(0, Vec::len)).map(|number| (Api::Wgpu, number)))
    {
        checks.extend([
            one(gpu, hex(11)?, HexKernel, "")?,
            one(gpu, hex(19)?, HexKernel, "")?,
            one(gpu, Othello::new(), OthelloKernel, "")?,
            one(gpu, grid.clone(), SameGameKernel(TunedPlayouts::LIGHT), ", light")?,
            one(gpu, grid.clone(), SameGameKernel(TunedPlayouts::HEAVY), ", heavy")?,
        ]);
    }
    match (no_cuda, adapters) {
        (Some(cuda), Err(wgpu)) => Err(Error::Other(format!("{cuda}; {wgpu}").into())),
        _ => Ok(checks),
    }
}
