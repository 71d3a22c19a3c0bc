//! The GPUs of this machine. [`Options::gpus`](crate::Options::gpus) names them by the numbers that
//! `pleach devices` shows. Each [`Api`] has a cargo feature of its name, without which it has no GPUs.

mod listing;
#[cfg_attr(not(any(feature = "cuda", feature = "wgpu")), path = "absent.rs")]
mod present;

#[doc(hidden)]
pub use listing::{Adapter, Checked, Listed};
pub(crate) use present::OnGpu;
#[doc(hidden)]
pub use present::{adapters, check, list};

pub use crate::kinds::Api;

/// The numbers of the GPUs that are worth using together: all of CUDA's, or the adapters of the best kind. If there are
/// none it is only 0, whose opening will say why.
#[doc(hidden)]
pub fn best(api: Api) -> Vec<usize> {
    let count = match api {
        Api::Cuda => list().0.len(),
        Api::Wgpu => {
            adapters().map_or(0, |all| all.iter().filter(|each| each.kind == all[0].kind).count())
        }
    };
    (0..count.max(1)).collect()
}

/// What to tell someone who is about to search on these GPUs, if one of them is only software.
#[doc(hidden)]
pub fn warning(api: Api, numbers: &[usize]) -> Option<String> {
    let all = (api == Api::Wgpu).then(adapters)?.ok()?;
    let (number, adapter) = numbers
        .iter()
        .find_map(|&number| Some((number, all.get(number).filter(|each| each.is_software)?)))?;
    let instead = if all[0].is_software { "No GPU was found" } else { "Adapter 0 is a GPU" };
    Some(format!(
        "adapter {number}, {}, is software that runs on the CPU, far slower than a search without it. {instead}",
        adapter.name
    ))
}
