//! The progress bar and Ctrl-C, on a pseudo-terminal.

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::{pleach, succeeded};

#[test]
fn a_terminal_gets_a_bar_and_ctrl_c_prints_the_result_so_far() {
    let size = Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
    let terminal = openpty(&size, None).unwrap();
    let child = pleach("search hex --time 60s --json")
        .env("TERM", "xterm")
        .env_remove("NO_COLOR")
        .stdout(Stdio::piped())
        .stderr(terminal.slave)
        .spawn()
        .unwrap();

    let mut screen = File::from(terminal.master);
    wait_for(&mut screen, "playouts, best");
    // One Ctrl-C can arrive several times, as it does through `timeout`.
    for _ in 0..50 {
        kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
        std::thread::yield_now();
    }

    let output = succeeded(child.wait_with_output().unwrap());
    let report: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert_eq!(report["stopped_by"], "interrupt");
    assert!(report["playouts"].as_u64().unwrap() > 0 && report["best_move"].is_string());
}

#[test]
fn in_a_game_ctrl_c_ends_a_search_and_it_takes_two_more_to_leave() {
    let size = Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
    let terminal = openpty(&size, None).unwrap();
    let end = || terminal.slave.try_clone().unwrap();
    let mut command = pleach("play hex --as white --time 1h --memory 8M");
    command.env("TERM", "xterm").env_remove("NO_COLOR").stdin(end()).stdout(end()).stderr(end());
    let (mut child, mut screen) = (command.spawn().unwrap(), File::from(terminal.master));
    for awaited in ["playouts", "White to move>", "Press Ctrl-C again"] {
        wait_for(&mut screen, awaited);
        kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    }
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

fn wait_for(screen: &mut File, text: &str) {
    let mut seen = Vec::new();
    while !String::from_utf8_lossy(&seen).contains(text) {
        let mut chunk = [0; 256];
        let length = screen.read(&mut chunk).expect("it comes before the program ends");
        seen.extend(&chunk[..length]);
    }
}
