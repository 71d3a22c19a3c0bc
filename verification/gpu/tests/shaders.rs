//! The shaders through compilers for GPUs that are not here: naga's for Metal and DirectX, and Mesa's for AMD's. That is
//! the only Vulkan driver that these tests are given, with a model of GPU that it is to pretend to have.

use ash::vk;
use naga::back::{hlsl, msl, pipeline_constants, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, Expression, Module};
use pleach_games::TunedPlayouts;
use pleach_games::hex::{self, Hex};
use pleach_games::othello::Othello;
use pleach_games::samegame::{self, SameGame};
use pleach_gpu::{HexKernel, OthelloKernel, SameGameKernel, whole_wgsl};
use pleach_oracles::rng;

fn hex(size: usize) -> (String, String) {
    (format!("Hex {size}x{size}"), whole_wgsl(&HexKernel, &Hex::new(size).unwrap()))
}

fn othello() -> (String, String) {
    ("Othello".into(), whole_wgsl(&OthelloKernel, &Othello::new()))
}

fn samegame(width: usize, colours: u8, kind: TunedPlayouts) -> (String, String) {
    let grid = SameGame::random(width, 20, colours, &mut rng(1)).unwrap();
    (format!("SameGame {width} wide, {colours} colours"), whole_wgsl(&SameGameKernel(kind), &grid))
}

fn all() -> impl Iterator<Item = (String, String)> {
    let grids = (1..=samegame::MAX_SIZE).flat_map(|width| {
        [samegame(width, 5, TunedPlayouts::HEAVY), samegame(width, 9, TunedPlayouts::LIGHT)]
    });
    (hex::MIN_SIZE..=hex::MAX_SIZE).map(hex).chain([othello()]).chain(grids)
}

/// It may use no optional ability, such as 64-bit integers or subgroups.
fn validated(source: &str) -> (Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(source).unwrap();
    let info =
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
    let (module, info) =
        pipeline_constants::process_overrides(&module, &info, None, &Default::default()).unwrap();
    (module.into_owned(), info.into_owned())
}

#[test]
fn every_shader_translates_for_metal_and_directx() {
    let mut count = 0;
    for (name, source) in all() {
        let (module, info) = validated(&source);
        let options = msl::Options { lang_version: (2, 0), ..Default::default() };
        let (metal, written) =
            msl::write_string(&module, &info, &options, &Default::default()).unwrap();
        assert!(
            written.entry_point_names[0].is_ok() && metal.contains("kernel void play_blocks("),
            "{name}"
        );
        let mut directx = String::new();
        let written = hlsl::Writer::new(&mut directx, &Default::default(), &Default::default())
            .write(&module, &info, None);
        assert!(
            written.unwrap().entry_point_names[0].is_ok()
                && directx.contains("[numthreads(128, 1, 1)]"),
            "{name}"
        );
        count += 1;
    }
    println!("figure: {count} shaders translate for Metal and DirectX");
}

/// The indices that are not constants, into anything that a thread keeps for itself.
fn variable_indices(module: &Module) -> usize {
    let functions = module.functions.iter().map(|(_, function)| function);
    let count = |function: &naga::Function| {
        let is_own = |mut base| loop {
            match function.expressions[base] {
                Expression::Access { base: outer, .. }
                | Expression::AccessIndex { base: outer, .. } => base = outer,
                Expression::GlobalVariable(global) => {
                    break module.global_variables[global].space == AddressSpace::Private;
                }
                _ => break true,
            }
        };
        let all = function.expressions.iter();
        all.filter(|(_, each)| matches!(**each, Expression::Access { base, .. } if is_own(base)))
            .count()
    };
    functions.chain([&module.entry_points[0].function]).map(count).sum()
}

#[test]
fn no_board_is_indexed_by_a_variable() {
    all().for_each(|(name, source)| {
        assert_eq!(variable_indices(&validated(&source).0), 0, "{name}")
    });
    let (_, source) = hex(11);
    assert_eq!(
        variable_indices(
            &validated(&source.replace("stones[0] & 1u", "stones[random_below(2u)] & 1u")).0
        ),
        1
    );
}

/// What the driver says of a shader that it has compiled, by name.
fn statistics(source: &str) -> Vec<(String, u64)> {
    let (module, info) = validated(source);
    let code = spv::write_vec(
        &module,
        &info,
        &spv::Options { lang_version: (1, 3), ..Default::default() },
        None,
    )
    .unwrap();
    static ENTRY: std::sync::LazyLock<ash::Entry> = std::sync::LazyLock::new(|| {
        // SAFETY: Vulkan's loader is made to be loaded so, and it stays.
        unsafe { ash::Entry::load() }.unwrap()
    });
    // SAFETY: each call gets handles that are alive, and what it points to outlives it. The process ends soon after.
    unsafe {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_2);
        let instance = ENTRY
            .create_instance(
                &vk::InstanceCreateInfo::default().application_info(&application),
                None,
            )
            .unwrap();
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let extensions = [ash::khr::pipeline_executable_properties::NAME.as_ptr()];
        let wanted = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions);
        let device = instance
            .create_device(instance.enumerate_physical_devices().unwrap()[0], &wanted, None)
            .unwrap();

        let bindings = [0, 1].map(|number| {
            let binding =
                vk::DescriptorSetLayoutBinding::default().binding(number).descriptor_count(1);
            binding
                .descriptor_type(vk::DescriptorType::STORAGE_BUFFER)
                .stage_flags(vk::ShaderStageFlags::COMPUTE)
        });
        let set = device.create_descriptor_set_layout(
            &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
            None,
        );
        let layout = device.create_pipeline_layout(
            &vk::PipelineLayoutCreateInfo::default().set_layouts(&[set.unwrap()]),
            None,
        );
        let module = device
            .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)
            .unwrap();
        let stage =
            vk::PipelineShaderStageCreateInfo::default().stage(vk::ShaderStageFlags::COMPUTE);
        let wanted = vk::ComputePipelineCreateInfo::default()
            .stage(stage.module(module).name(c"play_blocks"))
            .layout(layout.unwrap())
            .flags(vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR);
        let pipeline =
            device.create_compute_pipelines(vk::PipelineCache::null(), &[wanted], None).unwrap()[0];

        let asking = ash::khr::pipeline_executable_properties::Device::new(&instance, &device);
        let all = asking.get_pipeline_executable_statistics(
            &vk::PipelineExecutableInfoKHR::default().pipeline(pipeline),
        );
        all.unwrap()
            .iter()
            .map(|each| (each.name_as_c_str().unwrap().to_string_lossy().into(), each.value.u64))
            .collect()
    }
}

#[test]
fn for_an_amd_gpu_every_board_stays_in_registers() {
    let [small, large] =
        [(15, 5), (20, 9)].map(|(width, colours)| samegame(width, colours, TunedPlayouts::HEAVY));
    for (name, source) in [othello(), hex(11), hex(19), small, large] {
        let all = statistics(&source);
        let figure = |wanted: &str| all.iter().find(|(name, _)| name == wanted).unwrap().1;
        println!(
            "figure: {name} takes {} registers and {} instructions on RDNA 2",
            figure("VGPRs"),
            figure("Instructions")
        );
        assert_eq!(["Spilled VGPRs", "Scratch size"].map(figure), [0, 0], "{name}");
    }
}
