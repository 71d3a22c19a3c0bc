//! Finding the adapters of this machine, and putting the best first.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use wgpu::{Backend, Backends, DeviceType, InstanceDescriptor, InstanceFlags};

/// What sort of thing an adapter is. The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum AdapterKind {
    /// A GPU with memory of its own.
    Discrete,
    /// A GPU that shares the processor's memory.
    Integrated,
    /// A virtual GPU, or one that does not say what it is.
    Other,
    /// No GPU, but a driver that runs on the CPU, such as Mesa's lavapipe. A search is far faster without it.
    Software,
}

impl fmt::Display for AdapterKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            AdapterKind::Discrete => "discrete",
            AdapterKind::Integrated => "integrated",
            AdapterKind::Other => "other",
            AdapterKind::Software => "software",
        })
    }
}

/// What wgpu says of one adapter, which is its word for a GPU with its driver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AdapterInfo {
    /// Its number, from 0.
    pub number: usize,
    /// Its model.
    pub name: String,
    /// What sort it is.
    pub kind: AdapterKind,
    /// What it is reached through: `vulkan`, `metal` or `dx12`.
    pub api: &'static str,
    /// Its driver's name and version, where it tells them.
    pub driver: String,
}

/// The adapters of this machine, by their [kinds](AdapterKind). So the first is software only if all are. There are none
/// if no driver is installed.
///
/// A GPU that both Vulkan and DirectX reach is listed once, under Vulkan. The environment variable `WGPU_BACKEND`, such as
/// `dx12`, allows only that API.
pub fn adapters() -> Vec<AdapterInfo> {
    found().into_iter().map(|(info, _)| info).collect()
}

/// The adapters are kept, since looking for them takes a good part of a second.
fn kept() -> MutexGuard<'static, Vec<(AdapterInfo, wgpu::Adapter)>> {
    static KEPT: Mutex<Vec<(AdapterInfo, wgpu::Adapter)>> = Mutex::new(Vec::new());
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn found() -> Vec<(AdapterInfo, wgpu::Adapter)> {
    let mut kept = kept();
    if kept.is_empty() && !wgpu::Instance::enabled_backend_features().is_empty() {
        // By default, wgpu would slow a debug build with the driver's validation.
        let usual = InstanceDescriptor::new_without_display_handle();
        let instance = wgpu::Instance::new(
            InstanceDescriptor { flags: InstanceFlags::empty(), ..usual }.with_env(),
        );
        let all = pollster::block_on(instance.enumerate_adapters(Backends::PRIMARY));
        *kept = in_order(all.into_iter().map(|adapter| (adapter.get_info(), adapter)).collect());
    }
    kept.clone()
}

/// Under DirectX, an adapter whose device was lost would give that same device again.
pub(super) fn forget() {
    kept().clear();
}

fn in_order<T>(mut all: Vec<(wgpu::AdapterInfo, T)>) -> Vec<(AdapterInfo, T)> {
    let kind = |info: &wgpu::AdapterInfo| match info.device_type {
        DeviceType::DiscreteGpu => AdapterKind::Discrete,
        DeviceType::IntegratedGpu => AdapterKind::Integrated,
        DeviceType::VirtualGpu | DeviceType::Other => AdapterKind::Other,
        DeviceType::Cpu => AdapterKind::Software,
    };
    let model = |info: &wgpu::AdapterInfo| (info.vendor, info.device);
    let under_vulkan = all.iter().filter(|(info, _)| info.backend == Backend::Vulkan);
    let models: Vec<_> = under_vulkan.map(|(info, _)| model(info)).collect();
    all.retain(|(info, _)| info.backend == Backend::Vulkan || !models.contains(&model(info)));
    all.sort_by_key(|(info, _)| kind(info));
    let describe = |(number, (info, adapter)): (usize, (wgpu::AdapterInfo, T))| {
        let driver = format!("{} {}", info.driver, info.driver_info).trim().into();
        let (kind, api) = (kind(&info), info.backend.to_str());
        (AdapterInfo { number, name: info.name, kind, api, driver }, adapter)
    };
    all.into_iter().enumerate().map(describe).collect()
}

#[test]
fn software_comes_last_and_each_gpu_comes_once() {
    let all = [
        (DeviceType::Cpu, Backend::Dx12, 1),
        (DeviceType::IntegratedGpu, Backend::Dx12, 2),
        (DeviceType::DiscreteGpu, Backend::Dx12, 3),
        (DeviceType::DiscreteGpu, Backend::Vulkan, 3),
        (DeviceType::DiscreteGpu, Backend::Vulkan, 3),
    ];
    let info = |(kind, backend, device)| wgpu::AdapterInfo {
        device,
        ..wgpu::AdapterInfo::new(kind, backend)
    };
    let sorted = in_order(all.map(info).into_iter().zip(0..).collect());
    let places: Vec<_> = sorted.iter().map(|(info, place)| (info.number, *place)).collect();
    assert_eq!(places, [(0, 3), (1, 4), (2, 1), (3, 0)]);
}
