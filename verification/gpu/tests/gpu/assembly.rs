//! Every kernel goes through the real NVRTC and ptxas.

use std::process::Command;

use pleach_games::TunedPlayouts;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_gpu::{Error, HexKernel, OthelloKernel, SameGameKernel, compile, whole_source};
use pleach_oracles::rng;

/// The registers, and the bytes of stack and of spills.
fn assemble(source: &str, architecture: u32) -> [u32; 3] {
    let path = format!("{}/kernel", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(format!("{path}.ptx"), compile(source, architecture).unwrap().ptx).unwrap();
    let mut ptxas = Command::new(std::env::var("PTXAS").unwrap());
    ptxas.args([
        "-v",
        "--warning-as-error",
        &format!("-arch=sm_{architecture}"),
        "-o",
        &path,
        &format!("{path}.ptx"),
    ]);
    let output = ptxas.output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{log}");
    let before = |words: &str| {
        log.split_once(words).unwrap().0.split_whitespace().last().unwrap().parse::<u32>().unwrap()
    };
    [
        before("registers"),
        before("bytes stack frame"),
        before("bytes spill stores") + before("bytes spill loads"),
    ]
}

#[test]
fn every_kernel_assembles_and_stays_in_registers() {
    let hex = |size| whole_source(&HexKernel, &Hex::new(size).unwrap());
    let samegame = |size, colours, playouts| {
        whole_source(
            &SameGameKernel(playouts),
            &SameGame::random(size, size, colours, &mut rng(1)).unwrap(),
        )
    };
    for (name, source) in [
        ("Othello", whole_source(&OthelloKernel, &Othello::new())),
        ("Hex 11x11", hex(11)),
        ("Hex 19x19", hex(19)),
        ("SameGame 15x15, light", samegame(15, 5, TunedPlayouts::LIGHT)),
        ("SameGame 15x15, heavy", samegame(15, 5, TunedPlayouts::HEAVY)),
        ("SameGame 20x20, 9 colours", samegame(20, 9, TunedPlayouts::HEAVY)),
    ] {
        for architecture in [70, 80, 90] {
            let [registers, stack, spills] = assemble(&source, architecture);
            println!(
                "ptxas: {name}, sm_{architecture}: {registers} registers, {stack} bytes of stack, {spills} spilt"
            );
            assert_eq!((stack, spills), (0, 0));
        }
    }
    (2..19).for_each(|size| assert_eq!(assemble(&hex(size), 80)[1..], [0, 0], "Hex {size}"));
}

#[test]
fn a_mistake_in_a_kernel_is_reported_with_its_line() {
    let source = whole_source(&OthelloKernel, &Othello::new())
        .replace("struct Runs {", "struct Runs { nonsense x;");
    let Err(Error::Compilation(log)) = compile(&source, 80) else { panic!("it compiled") };
    assert!(log.starts_with("game.cu(5): error") && log.contains("nonsense"), "{log}");
}
