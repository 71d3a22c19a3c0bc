//! Each way in which an adapter can fail a search.

use std::ffi::{CString, c_char};

use pleach::{Device, Game, LaunchSize, Limits, Scheduler, Search};
use pleach_games::hex::Hex;
use pleach_gpu::{Adapter, Error, GpuPlayouts, HexKernel, Kernel};

use crate::searches::{assert_sound, kinds, othello};
use crate::{lavapipe, open};

const OUT_OF_MEMORY: i32 = -2;
const DEVICE_LOST: i32 = -4;

/// Makes a call of the second adapter's driver fail, as in `vkQueueSubmit:7:-4`.
fn set_fault(fault: &str) {
    assert_eq!(pleach_gpu::adapters().len(), 2);
    // SAFETY: Vulkan has loaded this library already, and that is the function's type.
    unsafe {
        let driver = libloading::Library::new(std::env::var("FAULTY_DRIVER").unwrap()).unwrap();
        driver.get::<unsafe extern "C" fn(*const c_char)>("faulty_set").unwrap()(
            CString::new(fault).unwrap().as_ptr(),
        );
    }
}

/// The validation layer does not know that a lost device has no work in flight, so this runs without it.
#[test]
#[ignore = "it runs apart"]
fn a_lost_device_is_an_error_that_leaves_the_counts_true() {
    let losses = ["vkQueueSubmit:9", "vkGetSemaphoreCounterValue:30", "vkCreateBuffer:9"];
    // The last fault leaves a launch out, and says nothing.
    for fault in losses
        .map(|call| format!("{call}:{DEVICE_LOST}"))
        .into_iter()
        .chain(["vkCmdDispatch:9:0".into()])
    {
        for kind in kinds() {
            let adapter = open("Faulty").unwrap();
            let mut search = othello(kind, &[adapter.clone(), lavapipe()]).build().unwrap();
            let before = search.run(Limits::new().playouts(500)).unwrap().playouts;
            set_fault(&fault);
            for _ in 0..2 {
                let message = search.run(Limits::new()).unwrap_err().to_string();
                assert!(
                    message.starts_with("the GPU was lost (") && adapter.is_lost(),
                    "{message}"
                );
                assert!(assert_sound(&search) >= before);
            }
            assert!(othello(kind, &[adapter]).build().is_err());
            drop(search);
            set_fault("");
        }
    }
}

/// When a driver refuses a pipeline, wgpu 31 leaks its shader module, which the validation layer would report.
#[test]
#[ignore = "it runs apart"]
fn a_failure_in_setting_up_is_an_error() {
    for (call, words) in [
        ("vkCreateDevice:1", "Faulty could not be opened"),
        ("vkCreateComputePipelines:1", "memory"),
        ("vkCreateBuffer:1", "Faulty could not be opened"),
        ("vkCreateBuffer:4", "out of memory: free some, or use fewer blocks"),
        ("vkCreateBuffer:7", "out of memory: free some, or use fewer blocks"),
    ] {
        set_fault(&format!("{call}:{OUT_OF_MEMORY}"));
        let build = |adapter| {
            othello((Scheduler::Block, false), &[adapter]).build().expect_err(call).to_string()
        };
        let message = open("Faulty").map_or_else(|error| error.to_string(), build);
        assert!(message.to_lowercase().contains(&words.to_lowercase()), "{call}: {message}");
    }
    set_fault("");
    assert_eq!(Adapter::open(2).unwrap_err(), Error::NoSuchGpu { number: 2, count: 2 });
}

#[test]
fn a_grid_past_the_limits_is_refused_and_the_largest_runs() {
    let board = Hex::new(2).unwrap();
    let playouts = GpuPlayouts::new(lavapipe(), HexKernel);
    let error = playouts.open(&board, LaunchSize::new(4096, 16 * 32, 32)).err();
    assert_eq!(error, Some(Error::GridTooLarge { blocks: 65_536, threads: 32, most: 65_535 }));
    let mut evaluator = playouts.open(&board, LaunchSize::new(1, 65_535 * 32, 32)).unwrap();
    let totals = crate::comparison::launch(&mut evaluator, &[(board, 65_535 * 32)], 0);
    assert_eq!(totals[0].sum + totals[1].sum, 65_535.0 * 32.0);

    let huge = GpuPlayouts::new(lavapipe(), Given("fn playout() {}", 1 << 20));
    let error = huge.open(&board, LaunchSize::new(4096, 1, 1)).err();
    assert!(
        matches!(error, Some(Error::GridTooLarge { blocks: 4096, most: 1..4096, .. })),
        "{error:?}"
    );
}

/// Its WGSL, and its words.
#[derive(Clone)]
struct Given(&'static str, usize);

impl<G: Game> Kernel<G> for Given {
    fn wgsl(&self, _: &G) -> String {
        self.0.into()
    }

    fn words(&self, _: &G) -> usize {
        self.1
    }

    fn encode(&self, _: &G, state: &mut [u64]) {
        state.fill(f32::NAN.to_bits().into());
    }
}

#[test]
fn a_mistake_in_a_kernel_is_named_and_harms_no_other() {
    let build = |source| {
        Search::builder(Hex::new(3).unwrap())
            .device(GpuPlayouts::new(lavapipe(), Given(source, 1)))
            .build()
    };
    for (source, words) in [
        ("", &["implement Kernel::wgsl"][..]),
        (
            "fn playout() -> array<f32, 2> {\n    return nonsense;\n}",
            &["WGSL did not compile", ":2:12", "nonsense"],
        ),
        ("fn play_out() {}", &["WGSL did not compile", "playout"]),
        ("fn playout() -> array<f32, 1> { return array(1.0); }", &["WGSL did not compile"]),
        (
            "fn playout() -> array<f32, 3> { return array(1.0, 0.0, 0.0); }",
            &["WGSL did not compile"],
        ),
        (
            "fn playout() -> array<f32, 2> { return array(f32(u64(state(0u).x)), 0.0); }",
            &["WGSL did not compile", "u64"],
        ),
    ] {
        let message = build(source).err().unwrap().to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }

    let mut search =
        build("fn playout() -> array<f32, 2> { return array(0.0, bitcast<f32>(state(0u).x)); }")
            .unwrap();
    assert!(
        search
            .run(Limits::new().playouts(999))
            .unwrap_err()
            .to_string()
            .contains("not a finite number")
    );
    assert_eq!((assert_sound(&search), lavapipe().is_lost()), (0, false));
}
