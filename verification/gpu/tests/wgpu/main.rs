//! The shipped wgpu code on lavapipe, under Vulkan's validation layer. A second adapter passes its calls on to lavapipe too,
//! and fails when it is told to. The tests share that one, so they run one at a time.

#[path = "../shared/comparison.rs"]
mod comparison;
mod failures;
mod kernels;
#[path = "../../../mpi/tests/mpi/mpirun.rs"]
#[expect(dead_code)]
mod mpirun;
mod program;
mod searches;

use pleach_gpu::{Adapter, adapters};

fn open(name: &str) -> Result<Adapter, pleach_gpu::Error> {
    Adapter::open(adapters().iter().position(|adapter| adapter.name.starts_with(name)).unwrap())
}

/// It stays open, so that each kernel is compiled once.
fn lavapipe() -> Adapter {
    static OPEN: std::sync::LazyLock<Adapter> =
        std::sync::LazyLock::new(|| open("llvmpipe").unwrap());
    OPEN.clone()
}
