//! The shaders against the Rust references.

use std::cell::RefCell;
use std::collections::HashMap;

use pleach::{Device, Game, LaunchSize, Rewards, Rng, Total, random_below};
use pleach_games::{TunedPlayouts, hex, samegame};
use pleach_gpu::{GpuPlayouts, Kernel, PlayoutStream, whole_wgsl};
use pleach_oracles::{Generated, rng};
use pollster::block_on;
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BufferUsages as Usages, ComputePipeline};

use crate::comparison::{self, Rig, SIZES, THREADS, launch};
use crate::lavapipe;

/// The words of a thread's trace: a count, and the codes.
const TRACE: usize = 256;

/// The shipped code gives only sums. So each launch is made again here, with the same shader but for its empty function
/// that traces. This device has only what the least of WebGPU's have.
struct Tracing {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pipelines: RefCell<HashMap<String, ComputePipeline>>,
}

impl Tracing {
    fn new() -> Tracing {
        let usual = wgpu::InstanceDescriptor::new_without_display_handle();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            flags: wgpu::InstanceFlags::empty(),
            ..usual
        });
        let adapter = block_on(instance.request_adapter(&Default::default())).unwrap();
        let least = wgpu::DeviceDescriptor {
            required_limits: wgpu::Limits::downlevel_defaults(),
            ..Default::default()
        };
        let (device, queue) = block_on(adapter.request_device(&least)).unwrap();
        Tracing { device, queue, pipelines: RefCell::default() }
    }

    fn compile(&self, source: &str) -> ComputePipeline {
        let tracing = format!(
            "@group(0) @binding(2) var<storage, read_write> traces: array<vec2u>;
            var<private> trace_start: u32;
            var<private> traced: u32;
            fn pleach_trace(code: vec2u) {{
                traced++;
                traces[trace_start].x = traced;
                traces[trace_start + min(traced, {TRACE}u - 1u)] = code;
            }}"
        );
        let start = format!(
            "trace_start = {TRACE}u * (pleach_jobs[pleach_job + 1u].y + thread); let rewards:"
        );
        let source = source
            .replace("fn pleach_trace(code: vec2u) {}", &tracing)
            .replace("let rewards:", &start);
        let source = wgpu::ShaderSource::Wgsl(source.into());
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &self
                .device
                .create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        })
    }

    /// The high half of each job's playouts holds the playouts before it.
    fn run(&self, pipeline: &ComputePipeline, jobs: &[Vec<u64>], playouts: usize) -> Vec<Vec<u64>> {
        let Tracing { device, queue, .. } = self;
        let bytes = (8 * TRACE * playouts) as u64;
        let buffer = |size, usage| {
            device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            })
        };
        let words = jobs.concat();
        let bound = [
            device.create_buffer_init(&BufferInitDescriptor {
                label: None,
                contents: bytemuck::cast_slice(&words),
                usage: Usages::STORAGE,
            }),
            buffer(64 * jobs.len() as u64, Usages::STORAGE),
            buffer(bytes, Usages::STORAGE | Usages::COPY_SRC),
        ];
        let entries = &[0, 1, 2].map(|binding| wgpu::BindGroupEntry {
            binding,
            resource: bound[binding as usize].as_entire_binding(),
        });
        let layout = &pipeline.get_bind_group_layout(0);
        let (mut commands, readable) = (
            device.create_command_encoder(&Default::default()),
            buffer(bytes, Usages::MAP_READ | Usages::COPY_DST),
        );
        let mut pass = commands.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(
            0,
            &device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries }),
            &[],
        );
        pass.dispatch_workgroups(jobs.len() as u32, 1, 1);
        drop(pass);
        commands.copy_buffer_to_buffer(&bound[2], 0, &readable, 0, bytes);
        commands.map_buffer_on_submit(&readable, wgpu::MapMode::Read, .., Result::unwrap);
        queue.submit([commands.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let view = readable.get_mapped_range(..).unwrap();
        let traces = bytemuck::cast_slice::<_, u64>(&view).chunks(TRACE);
        traces.map(|trace| trace[1..][..trace[0] as usize].to_vec()).collect()
    }
}

impl Rig for Tracing {
    fn playouts<K>(&self, kernel: K) -> GpuPlayouts<K> {
        GpuPlayouts::new(lavapipe(), kernel)
    }

    fn tracer<G: Game>(
        &self,
        root: &G,
        kernel: &impl Kernel<G>,
    ) -> impl FnMut(&[(G, u32)], u64) -> Vec<Vec<u64>> {
        let source = whole_wgsl(kernel, root);
        let pipeline = self
            .pipelines
            .borrow_mut()
            .entry(source)
            .or_insert_with_key(|source| self.compile(source))
            .clone();
        move |leaves, first| {
            let (mut jobs, mut before) = (Vec::new(), 0);
            for (leaf, playouts) in leaves {
                for done in (0..*playouts).step_by(THREADS as usize) {
                    let (mut job, part) =
                        (vec![0; 2 + kernel.words(root)], u64::from(THREADS.min(playouts - done)));
                    job[..2].copy_from_slice(&[first.wrapping_add(before), before << 32 | part]);
                    kernel.encode(leaf, &mut job[2..]);
                    jobs.push(job);
                    before += part;
                }
            }
            self.run(&pipeline, &jobs, before as usize)
        }
    }
}

#[test]
fn hex_equals_the_reference_on_every_size() {
    let rig = Tracing::new();
    let amount = |size| if size == 11 { (100_000, SIZES) } else { (1, &SIZES[..5]) };
    let compared: u64 =
        (hex::MIN_SIZE..=hex::MAX_SIZE).map(|size| comparison::hex(&rig, size, amount(size))).sum();
    println!("figure: {compared} playouts of Hex agree one by one");
}

#[test]
fn othello_equals_the_reference() {
    println!(
        "figure: {} playouts of Othello agree one by one",
        comparison::othello(&Tracing::new())
    );
}

#[test]
fn samegame_equals_the_reference_on_every_size() {
    let (rig, kinds, mut compared) =
        (Tracing::new(), [TunedPlayouts::HEAVY, TunedPlayouts::LIGHT], 0);
    for kind in kinds {
        compared += comparison::samegame(&rig, (15, 15, 5), (true, kind), (50_000, SIZES));
    }
    // The longest playouts, in case a driver bounds a shader's loops, as lavapipe does.
    for colours in [2, 3, 9] {
        compared += comparison::samegame(&rig, (20, 20, colours), (true, kinds[0]), (1, SIZES));
    }
    // A shader is for one width, so the rules and the planes take turns by that.
    for width in 1..=samegame::MAX_SIZE {
        for height in 1..=samegame::MAX_SIZE {
            let colours = if width % 5 == 4 { 8 + height % 2 } else { 1 + height % 7 } as u8;
            let rules = (width % 3 > 0, kinds[width % 2]);
            compared +=
                comparison::samegame(&rig, (width, height, colours), rules, (1, &[1, 2, 9]));
        }
    }
    println!("figure: {compared} playouts of SameGame agree one by one");
}

/// Each player draws one of these rewards.
#[derive(Clone)]
struct Lottery(Vec<f32>);

impl<const N: usize> Kernel<Generated<N>> for Lottery {
    fn wgsl(&self, _: &Generated<N>) -> String {
        "fn playout() -> array<f32, PLAYERS> {
            var rewards: array<f32, PLAYERS>;
            for (var player = 0u; player < PLAYERS; player++) {
                rewards[player] = bitcast<f32>(state(random_below(WORDS)).x);
            }
            return rewards;
        }"
        .into()
    }

    fn words(&self, _: &Generated<N>) -> usize {
        self.0.len()
    }

    fn encode(&self, _: &Generated<N>, state: &mut [u64]) {
        state.iter_mut().zip(&self.0).for_each(|(word, reward)| *word = reward.to_bits().into());
    }

    fn on_cpu(&self, _: &mut Generated<N>, stream: PlayoutStream) -> Option<[f32; N]> {
        let random = &mut stream.random();
        Some([(); N].map(|()| self.0[random_below(self.0.len() as u32, random) as usize]))
    }
}

/// Each player's total over some playouts, from the GPU and from the CPU.
fn lottery<const N: usize>(rewards: [f32; 3], block_size: u32) -> Vec<(Total, Total)> {
    let (mut game, kernel) =
        (Generated::<N> { seed: 1, width: 2, depth: 1, chance: false }, Lottery(rewards.into()));
    let size = LaunchSize::new(1, 700, block_size);
    let mut evaluator = GpuPlayouts::new(lavapipe(), kernel.clone()).open(&game, size).unwrap();
    let mut expected = vec![Total::default(); <[f32; N]>::PLAYERS];
    for stream in 0..700 {
        let rewards = kernel.on_cpu(&mut game, PlayoutStream(stream)).unwrap();
        expected
            .iter_mut()
            .zip(rewards)
            .for_each(|(total, reward)| *total = *total + Total::of(reward));
    }
    launch(&mut evaluator, &[(game, 700)], 0).into_iter().zip(expected).collect()
}

#[test]
fn sums_are_exact_for_whole_numbers_and_as_precise_as_the_rewards_for_others() {
    let most = (1 << 24) as f32 - 1.0;
    for block_size in [1, 96, 256, 1000] {
        for rewards in [
            [0.0; 3],
            [-0.0, 0.5, 1.0],
            [-158_404.0, 3.0, 77_777.0],
            [-1.0, 0.0, 3.0].map(|x| x * 2f32.powi(99)),
        ] {
            let all =
                [lottery::<1>(rewards, block_size), lottery::<7>(rewards, block_size)].concat();
            assert!(all.iter().all(|(found, expected)| found == expected), "{all:?}");
        }
        let random = &mut rng(block_size.into());
        let drawn =
            |_| [(); 3].map(|()| f32::from_bits(random.next_u32() & 0x87ff_ffff | 0x3800_0000));
        for rewards in (0..20).map(drawn).chain([[most; 3], [-most; 3], [1.0, 1e-20, -0.1]]) {
            let largest = f64::from(rewards.map(f32::abs).into_iter().fold(0.0, f32::max));
            for (found, expected) in lottery::<1>(rewards, block_size) {
                let error = 700.0 * largest * f64::from(f32::EPSILON);
                assert!((found.sum - expected.sum).abs() <= error / 2.0, "{rewards:?}");
                assert!((found.squares - expected.squares).abs() <= error * largest, "{rewards:?}");
            }
        }
        for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
            assert!(lottery::<1>([1.0, bad, 0.0], block_size)[0].0.sum.is_nan());
        }
    }
}
