//! The program with the `cuda` feature, on machines of several kinds.

use std::process::Command;

use serde_json::{Value, json};

/// The exit status, standard output and standard error. `libraries` is a folder of them, such as
/// `both`, `driver` or `none`.
fn run(libraries: &str, options: &str, arguments: &str) -> (i32, String, String) {
    let folder = format!("{}/{libraries}", std::env::var("STAND_IN_CACHE").unwrap());
    let path = std::env::var("LD_LIBRARY_PATH").unwrap();
    let mut command = Command::new(std::env::var("PLEACH_PROGRAM").unwrap());
    command.args(arguments.split(' ').map(|word| word.replace('_', " "))).env("STAND_IN", options);
    let output = command
        .env("LD_LIBRARY_PATH", if libraries == "both" { path } else { folder })
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn json(arguments: &str) -> Value {
    let (status, output, errors) = run("both", "", &format!("{arguments} --json"));
    assert_eq!((status, &*errors), (0, ""));
    serde_json::from_str(&output).unwrap()
}

#[test]
fn what_is_missing_or_wrong_is_named_with_what_to_do_and_nothing_runs_on_the_cpu() {
    for (libraries, options, flags, status, words) in [
        ("none", "", "hex --device cuda", 1, "install NVIDIA's driver"),
        ("driver", "", "hex --device cuda", 1, "pip install nvidia-cuda-nvrtc"),
        ("both", "driver=10020", "hex --device cuda", 1, "CUDA 10.2, and 11.2 is needed: update"),
        (
            "both",
            "driver=11080",
            "hex --device cuda",
            1,
            "update NVIDIA's driver, or install NVRTC 11.8",
        ),
        ("both", "architecture=35", "hex --device cuda", 1, "install an older NVRTC"),
        ("both", "devices=0", "hex --device cuda", 1, "nvidia-smi"),
        ("both", "fail=cuInit:1:803", "hex --device cuda", 1, "reboot"),
        ("both", "fail=cuMemAlloc_v2:1:2", "othello --device cuda", 1, "use fewer blocks"),
        ("both", "crash=3:719", "othello --device cuda --time 100s", 1, "the kernel crashed"),
        ("both", "", "hex --device cuda:0,2", 2, "no GPU 2: give 0 to 1"),
        ("both", "", "go --device cuda", 2, "hex, othello and samegame"),
        (
            "both",
            "",
            "othello --device cuda --scheduler pipeline",
            2,
            "use tree, root, leaf or block",
        ),
    ] {
        let (found, output, errors) = run(libraries, options, &format!("search {flags}"));
        assert!(errors.contains(words) && errors.lines().count() == 1, "{errors}");
        assert_eq!((found, &*output), (status, ""), "{errors}");
    }
}

/// The library here is only as much of NVRTC 13 as tells its version and its architectures.
#[test]
fn an_older_nvrtc_is_taken_where_the_newest_does_not_suit_the_gpu_or_the_driver() {
    let cache = std::path::PathBuf::from(std::env::var("STAND_IN_CACHE").unwrap());
    let source = "int nvrtcVersion(int *major, int *minor) { *major = 13; return *minor = 0; }
        int nvrtcGetNumSupportedArchs(int *count) { *count = 2; return 0; }
        int nvrtcGetSupportedArchs(int *list) { list[0] = 75; list[1] = 80; return 0; }";
    for older in ["libnvrtc.so.12", "libnvrtc.so.11.2"] {
        let folder = cache.join(format!("13-and-{older}"));
        std::fs::remove_dir_all(&folder).ok();
        std::fs::create_dir(&folder).unwrap();
        std::fs::write(folder.join("13.c"), source).unwrap();
        let mut compiler = Command::new("cc");
        compiler.args("-shared -fPIC 13.c -o libnvrtc.so.13".split(' ')).current_dir(&folder);
        assert!(compiler.status().unwrap().success());
        for name in ["libcuda.so", older] {
            std::os::unix::fs::symlink(cache.join("both/libcuda.so"), folder.join(name)).unwrap();
        }
        // The real NVRTC finds a library of its own beside itself.
        let real = std::path::PathBuf::from(std::env::var("STAND_IN_NVRTC").unwrap());
        for path in
            std::fs::read_dir(real.parent().unwrap()).unwrap().map(|entry| entry.unwrap().path())
        {
            if let Some(name) =
                path.file_name().filter(|name| name.to_string_lossy().contains("builtins"))
            {
                std::os::unix::fs::symlink(&path, folder.join(name)).unwrap();
            }
        }
        for options in ["driver=12090", "driver=13000 architecture=61"] {
            let search = "search othello --device cuda --playouts 200";
            let (status, _, errors) = run(&format!("13-and-{older}"), options, search);
            assert_eq!((status, &*errors), (0, ""), "{older}, {options}");
        }
    }
}

#[test]
fn devices_lists_the_gpus_or_says_why_not() {
    let listed = json("devices");
    assert_eq!(
        (&listed["gpus"][1]["name"], &listed["gpus_unavailable"]),
        (&json!("Stand-in 1"), &Value::Null)
    );
    assert!(run("both", "", "devices").1.contains("Stand-in 0, sm_80, 2 multiprocessors"));
    for (libraries, words) in [("none", "no CUDA driver"), ("driver", "no NVRTC")] {
        let (status, output, _) = run(libraries, "", "devices");
        assert!(status == 0 && output.contains(words), "{output}");
        assert_eq!(run(libraries, "", "devices --check").0, 1);
    }
}

#[test]
fn the_check_passes_a_sound_gpu_and_fails_one_that_flips_a_bit() {
    let (status, output, errors) = run("both", "devices=1", "devices --check --json");
    let checks = serde_json::from_str::<Value>(&output).unwrap()["checks"].clone();
    assert_eq!((status, &*errors, checks.as_array().unwrap().len()), (0, "", 5));
    assert!(
        checks[0]["compared"].as_u64().unwrap() > 10_000
            && checks[0]["playouts_per_second"].as_f64().unwrap() > 0.0
    );
    let (status, _, errors) = run("both", "flip=1", "devices --check");
    assert!(status == 1 && errors.contains("the GPU and the CPU differ"), "{errors}");
}

#[test]
fn searches_solutions_matches_and_benchmarks_run_on_it() {
    let search = json(
        "search hex --device cuda:1,0 --scheduler block --blocks 6 --block-size 64 --playouts 5000",
    );
    assert_eq!(
        (&search["playouts"], &search["gpus"], &search["final_move"]),
        (&json!(5000), &json!([1, 0]), &json!("lcb"))
    );
    assert_eq!(json("search othello --device cuda --hybrid --time 50ms")["stopped_by"], "time");

    let solve = |playouts| {
        json(&format!("solve samegame --seed 1 --threads 1 --device cuda --playouts {playouts}"))
    };
    let (solved, guessed) = (solve(3000), solve(0));
    let moves: Vec<_> =
        solved["moves"].as_array().unwrap().iter().map(|mv| mv.as_str().unwrap()).collect();
    let end = json(&format!("show samegame --seed 1 --moves {}", moves.join("_")));
    assert_eq!((&end["score"], &end["over"]), (&solved["score"], &json!(true)));
    assert!(solved["score"].as_i64() > guessed["score"].as_i64());

    let played = json(
        "match hex --size 4 --games 4 --seed 1 --first --device_cuda_--playouts_9k_--threads_1 --second --playouts_1_--threads_1_--policy_uct_--playout_light",
    );
    assert_eq!((&played["first_wins"], &played["jobs"]), (&json!(4), &json!(1)));
    let grid = json("bench grid --size 2 --device cuda --time 1ms --repeats 1 --games 1");
    assert_eq!(
        (&grid["findings"][0]["series"][2]["name"], &grid["findings"][1]["y"]),
        (&json!("hybrid"), &json!("score in per cent"))
    );
}
