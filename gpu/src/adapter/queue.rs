//! The buffers of one launch at a time. A launch is one submission, which the GPU starts as soon as the one before has ended.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use wgpu::{Buffer, BufferAsyncError, BufferUsages as Usages};

use super::{Adapter, sums};
use crate::Error;
use crate::backend::{Queue, Shape};

type Mapped = OnceLock<Result<(), BufferAsyncError>>;

pub(super) struct Buffers {
    adapter: Adapter,
    pipeline: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
    /// On the device. The shader's sums are copied to where the host can read them.
    jobs: Buffer,
    sums: Buffer,
    readable: Buffer,
    /// On the host.
    job_words: Vec<u64>,
    results: Vec<u64>,
    shape: Shape,
    threads: u32,
    /// The number of the latest launch, which each block echoes. Metal tells wgpu that a launch which it has aborted is
    /// finished, and the sums are then an earlier one's.
    launch: u32,
    /// The bytes of the sums in flight, and whether they can be read yet.
    flight: Option<(u64, Arc<Mapped>)>,
}

// As for the adapter.
impl UnwindSafe for Buffers {}
impl RefUnwindSafe for Buffers {}

impl Buffers {
    /// What a block takes of the larger buffer.
    pub fn block_bytes(shape: Shape) -> u64 {
        (8 * shape.job_words()).max(sums::bytes(shape.players)) as u64
    }

    pub fn new(
        adapter: &Adapter,
        pipeline: wgpu::ComputePipeline,
        shape: Shape,
        (threads, blocks): (u32, usize),
    ) -> Result<Buffers, Error> {
        adapter.guard(|device, _| {
            let buffer = |bytes: usize, usage| {
                let size = (blocks * bytes) as u64;
                device.create_buffer(&wgpu::BufferDescriptor {
                    label: None,
                    size,
                    usage,
                    mapped_at_creation: false,
                })
            };
            let jobs = buffer(8 * shape.job_words(), Usages::STORAGE | Usages::COPY_DST);
            let [sums, readable] =
                [Usages::STORAGE | Usages::COPY_SRC, Usages::MAP_READ | Usages::COPY_DST]
                    .map(|usage| buffer(sums::bytes(shape.players), usage));
            let entries = &[(0, &jobs), (1, &sums)].map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            });
            let layout = &pipeline.get_bind_group_layout(0);
            Buffers {
                adapter: adapter.clone(),
                bindings: device.create_bind_group(&wgpu::BindGroupDescriptor {
                    label: None,
                    layout,
                    entries,
                }),
                pipeline,
                jobs,
                sums,
                readable,
                job_words: vec![0; blocks * shape.job_words()],
                results: Vec::with_capacity(blocks * shape.result_words()),
                shape,
                threads,
                launch: 0,
                flight: None,
            }
        })
    }

    fn wait(&mut self) -> Result<(), Error> {
        while self.poll()?.is_none() {
            std::thread::yield_now();
        }
        Ok(())
    }
}

impl Queue for Buffers {
    fn threads(&self) -> u32 {
        self.threads
    }

    fn jobs(&mut self) -> Result<&mut [u64], Error> {
        self.wait().map(|()| &mut self.job_words[..])
    }

    fn start(&mut self, blocks: usize) -> Result<(), Error> {
        let (bytes, mapped) =
            ((blocks * sums::bytes(self.shape.players)) as u64, Arc::new(OnceLock::new()));
        let told = mapped.clone();
        self.launch = self.launch.wrapping_add(1);
        for job in self.job_words.chunks_exact_mut(self.shape.job_words()).take(blocks) {
            job[1] = u64::from(self.launch) << 32 | u64::from(job[1] as u32);
        }
        self.adapter.guard(|device, queue| {
            queue.write_buffer(
                &self.jobs,
                0,
                bytemuck::cast_slice(&self.job_words[..blocks * self.shape.job_words()]),
            );
            let mut commands = device.create_command_encoder(&Default::default());
            let mut pass = commands.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(0, &self.bindings, &[]);
            pass.dispatch_workgroups(blocks as u32, 1, 1);
            drop(pass);
            commands.copy_buffer_to_buffer(&self.sums, 0, &self.readable, 0, bytes);
            commands.map_buffer_on_submit(
                &self.readable,
                wgpu::MapMode::Read,
                ..bytes,
                move |result| _ = told.set(result),
            );
            queue.submit([commands.finish()]);
        })?;
        self.flight = Some((bytes, mapped));
        Ok(())
    }

    fn poll(&mut self) -> Result<Option<&[u64]>, Error> {
        if let Some((bytes, mapped)) = &self.flight {
            // Another queue's poll may have noticed it.
            if mapped.get().is_none() {
                self.adapter.poll()?;
            }
            let Some(mapped) = mapped.get() else { return Ok(None) };
            let read = self.adapter.guard(|_, _| {
                mapped.clone().map_err(|error| error.to_string())?;
                let view =
                    self.readable.get_mapped_range(..*bytes).map_err(|error| error.to_string())?;
                if !sums::are_of(&view, self.shape.players, self.launch) {
                    self.adapter.lose("a launch ended unfinished".into());
                }
                self.results.clear();
                sums::decode(&view, self.shape.players, &mut self.results);
                drop(view);
                self.readable.unmap();
                Ok(())
            });
            self.flight = None;
            read?.map_err(|cause: String| {
                Error::Adapter(format!("the results could not be read: {cause}"))
            })?;
        }
        self.adapter.unless_lost().map(|()| Some(&self.results[..]))
    }
}

impl Drop for Buffers {
    /// A driver that is still at work when the program ends may crash it.
    fn drop(&mut self) {
        self.wait().ok();
    }
}
