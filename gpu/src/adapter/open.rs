//! Opening an adapter, compiling shaders for it, and hearing of its errors. Left alone, wgpu would panic at those.

use std::collections::HashMap;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use pollster::block_on;
use wgpu::{ComputePipeline, ErrorFilter};

use super::listing::{AdapterInfo, AdapterKind, forget, found};
use super::queue::Buffers;
use crate::Error;
use crate::backend::{Backend, Driver, Language, Queue, Shape};

/// An open GPU of any maker. Clones share it, and each kernel is compiled for it only once. That may take seconds, so keep
/// it from search to search.
///
/// ```no_run
/// use pleach_gpu::{Adapter, AdapterKind, GpuPlayouts, OthelloKernel};
///
/// let adapter = Adapter::open(0)?;
/// if adapter.info().kind == AdapterKind::Software {
///     eprintln!("this machine has no GPU, so the search will be slow");
/// }
/// let playouts = GpuPlayouts::new(adapter, OthelloKernel); // For `Builder::device`.
/// # Ok::<(), pleach_gpu::Error>(())
/// ```
#[derive(Clone)]
pub struct Adapter(Arc<Open>);

struct Open {
    info: AdapterInfo,
    device: wgpu::Device,
    queue: wgpu::Queue,
    /// By their source and their threads.
    pipelines: Mutex<HashMap<(String, u32), ComputePipeline>>,
    /// Why the device was lost, if it was. It does not come back.
    loss: Arc<OnceLock<String>>,
}

// A panic leaves nothing of ours half changed, and wgpu reports what is wrong with its own state.
impl UnwindSafe for Open {}
impl RefUnwindSafe for Open {}

impl Adapter {
    /// Opens the adapter of this number in [`adapters`](crate::adapters), of which 0 is the best.
    pub fn open(number: usize) -> Result<Adapter, Error> {
        let all = found();
        let (info, adapter) = all.get(number).ok_or(match all.len() {
            0 => Error::NoAdapter,
            count => Error::NoSuchGpu { number, count },
        })?;
        let wanted = wgpu::DeviceDescriptor {
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = block_on(adapter.request_device(&wanted)).map_err(|error| {
            Error::Adapter(format!("{} could not be opened: {error}", info.name))
        })?;
        let loss = Arc::new(OnceLock::new());
        let [lost, failed] = [loss.clone(), loss.clone()];
        device.set_device_lost_callback(move |_, cause| _ = lost.set(cause));
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            _ = failed.set(error.to_string())
        }));
        Ok(Adapter(Arc::new(Open {
            info: info.clone(),
            device,
            queue,
            pipelines: Mutex::default(),
            loss,
        })))
    }

    /// What wgpu says of it.
    pub fn info(&self) -> &AdapterInfo {
        &self.0.info
    }

    /// Whether its device has been [lost](Error::Lost). Opening it again may then help, once this and its searches are dropped.
    pub fn is_lost(&self) -> bool {
        self.0.loss.get().is_some()
    }

    /// Runs `work`, and returns its value unless any of its calls failed.
    pub(super) fn guard<T>(
        &self,
        work: impl FnOnce(&wgpu::Device, &wgpu::Queue) -> T,
    ) -> Result<T, Error> {
        let Open { device, queue, .. } = &*self.0;
        self.unless_lost()?;
        let scopes = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
        let scopes = scopes.map(|filter| device.push_error_scope(filter));
        let value = work(device, queue);
        // The innermost comes first. One failure makes the next calls invalid, so that is also the cause.
        let errors: Vec<_> =
            scopes.into_iter().rev().filter_map(|scope| block_on(scope.pop())).collect();
        self.unless_lost()?;
        match errors.first() {
            None => Ok(value),
            Some(wgpu::Error::OutOfMemory { .. }) => Err(Error::Adapter(
                "the GPU is out of memory: free some, or use fewer blocks".into(),
            )),
            Some(error) => Err(Error::Adapter(error.to_string().trim().into())),
        }
    }

    /// Lets wgpu notice what has finished. It does not wait.
    pub(super) fn poll(&self) -> Result<(), Error> {
        // The device's own `poll` panics if the driver has lost it.
        if let Some(Err(error)) =
            self.0.device.as_core().map(|device| device.poll(wgpu::wgt::PollType::Poll))
        {
            self.lose(error.to_string());
        }
        self.unless_lost()
    }

    pub(super) fn lose(&self, cause: String) {
        self.0.loss.set(cause).ok();
    }

    pub(super) fn unless_lost(&self) -> Result<(), Error> {
        let Some(cause) = self.0.loss.get() else { return Ok(()) };
        forget();
        Err(Error::Lost(cause.clone()))
    }

    fn compile(&self, source: &str, threads: u32) -> Result<ComputePipeline, Error> {
        let mut pipelines = self.0.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (source.to_string(), threads);
        if let Some(pipeline) = pipelines.get(&key) {
            return Ok(pipeline.clone());
        }
        let mut log = String::new();
        let compiled = self.guard(|device, _| {
            let (label, source) = (Some("game.wgsl"), wgpu::ShaderSource::Wgsl(source.into()));
            let module =
                &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
            log.extend(
                block_on(module.get_compilation_info())
                    .messages
                    .into_iter()
                    .map(|each| each.message),
            );
            let constants = &[("PLEACH_THREADS", threads.into())];
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module,
                entry_point: Some("play_blocks"),
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants,
                    ..Default::default()
                },
                cache: None,
            })
        });
        // With no log from naga, it is the driver that has refused.
        let pipeline = compiled.map_err(|error| {
            if log.is_empty() { error } else { Error::Shader(log.trim().into()) }
        })?;
        Ok(pipelines.entry(key).or_insert(pipeline).clone())
    }
}

impl fmt::Debug for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Adapter").field(self.info()).finish()
    }
}

impl Backend for Adapter {}

impl Driver for Adapter {
    fn language(&self) -> Language {
        Language::Wgsl
    }

    /// WebGPU does not tell a GPU's size. It has one queue, so a launch, which may be an eighth of these blocks, has the GPU to itself.
    fn usual_blocks(&self) -> usize {
        match self.info().kind {
            AdapterKind::Discrete => 2048,
            AdapterKind::Integrated | AdapterKind::Other => 512,
            AdapterKind::Software => 16,
        }
    }

    fn queue(&self, source: &str, shape: Shape) -> Result<Box<dyn Queue>, Error> {
        let limits = self.0.device.limits();
        let most =
            limits.max_compute_invocations_per_workgroup.min(limits.max_compute_workgroup_size_x);
        let (threads, blocks) = shape.grid(most.min(super::sums::MOST_THREADS));
        let bytes = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let most = (bytes / Buffers::block_bytes(shape))
            .min(limits.max_compute_workgroups_per_dimension.into());
        if blocks as u64 > most {
            return Err(Error::GridTooLarge { blocks, threads, most: most as usize });
        }
        Ok(Box::new(Buffers::new(self, self.compile(source, threads)?, shape, (threads, blocks))?))
    }
}
