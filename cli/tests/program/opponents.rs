//! `pleach match` against GTP programs, most of which misbehave.

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::{Value, json};

use crate::{folder, json_of, pleach, succeeded};

/// A match in `folder` against a program that logs its commands, and runs `genmove` when asked for
/// a move. It starts a helper, and writes down both process numbers.
fn against(folder: &Path, arguments: &str, genmove: &str) -> Command {
    let script = format!(
        r#"sleep 600 >/dev/null & echo $$ $! >>pids
        while read -r command rest; do
            echo "$command $rest" >>log
            case $command in
                genmove) {genmove} ;;
                quit) exit ;;
                *) printf '=\n\n' ;;
            esac
        done"#
    );
    fs::write(folder.join("opponent"), script).unwrap();
    let mut command = pleach(&format!("match {arguments} --first --playouts_50 --second"));
    command.arg(r"gtp:sh opponent 'a name with ] \ ;B[dd'").current_dir(folder);
    command
}

/// An orphan that was killed may stay a zombie, which takes signals too. Where neither `ps` nor /proc
/// shows that, it counts as running.
fn is_running(pid: &str) -> bool {
    let is_zombie = || {
        let state = Command::new("ps").args(["-o", "stat=", "-p", pid]).output();
        let stat = fs::read_to_string(format!("/proc/{pid}/stat"));
        state.is_ok_and(|state| state.stdout.trim_ascii().starts_with(b"Z"))
            || stat.is_ok_and(|stat| stat.contains(") Z"))
    };
    kill(Pid::from_raw(pid.parse().unwrap()), None).is_ok() && !is_zombie()
}

fn assert_none_left(folder: &Path) {
    assert!(is_running(&std::process::id().to_string()), "a running process cannot be seen");
    let pids = fs::read_to_string(folder.join("pids")).unwrap();
    assert!(!pids.trim().is_empty(), "no program was started");
    pids.split_whitespace().for_each(|pid| wait_until(|| !is_running(pid)));
}

fn wait_until(done: impl Fn() -> bool) {
    let pauses = std::iter::repeat_with(|| std::thread::sleep(Duration::from_millis(10)));
    assert!(pauses.take(6000).any(|()| done()), "it never happened");
}

#[test]
fn a_program_that_fails_loses_each_game_with_the_reason_and_is_not_left_running() {
    for (genmove, reason) in [
        ("exit 3", "died at 'genmove white' (exit status: 3)"),
        (
            "kill $!; echo no net >&2; exit 1",
            "died at 'genmove white' (exit status: 1), saying: no net",
        ),
        ("trap '' TERM INT; sleep 600", "hung: no answer to 'genmove white' within 2s"),
        (r"printf '= z9\n\n'", "played the illegal move 'z9'"),
        (r"printf '= \033[2J\n\n'", "played the illegal move '\u{1b}[2J'"),
        (r"printf '? no idea\n\n'", "refused 'genmove white': no idea"),
        ("echo Thinking", "answered 'genmove white' with 'Thinking', which is not GTP"),
        ("yes =", "answered 'genmove white' with over 65536 bytes"),
        ("exec sleep 600 >&-", "closed its output at 'genmove white'"),
    ] {
        let folder = folder("failing");
        let result = json_of(&mut against(
            &folder,
            "hex --size 5 --games 2 --gtp-timeout 2s --records games",
            genmove,
        ));
        assert_eq!(
            (&result["first_wins"], &result["forfeits"][1]["side"]),
            (&json!(2), &json!("second"))
        );
        let given = result["forfeits"][0]["reason"].as_str().unwrap();
        assert!(given.starts_with(reason), "{given}");
        assert_none_left(&folder);

        let record = folder.join("games/game-0001.sgf");
        assert!(fs::read_to_string(&record).unwrap().contains(r"with \] \\ ;B\[dd']RE[B+F]GC["));
        assert_eq!(json_of(pleach("show hex --position").arg(record))["moves_played"], 1);
    }
}

#[test]
fn a_program_is_told_the_position_and_every_move_and_may_resign() {
    let folder = folder("resigning");
    let arguments = "go --size 5 --komi 2.5 --moves b2_c3 --games 2 --seed 1 --records games";
    let result = json_of(&mut against(&folder, arguments, r"printf '= RESIGN\r\n\r\n'"));
    assert_eq!((&result["first_wins"], &result["forfeits"]), (&json!(2), &json!([])));
    let log = fs::read_to_string(folder.join("log")).unwrap();
    let log: Vec<_> = log.lines().map(str::trim).collect();
    let set_up = ["boardsize 5", "clear_board", "komi 2.5", "play black b2", "play white c3"];
    assert!(log[5].starts_with("play black "));
    assert_eq!(
        log,
        [&set_up[..], &[log[5], "genmove white"], &set_up, &["genmove black", "quit"]].concat()
    );
    assert!(fs::read_to_string(folder.join("games/game-0002.sgf")).unwrap().contains("RE[W+R]"));
    assert_none_left(&folder);
}

#[test]
fn a_program_can_win_and_after_its_swap_the_board_is_set_up_again() {
    // Black has a1, so after the swap White has it, and b1 completes White's row.
    let folder = folder("swapping");
    let genmove = r"set -- swap-pieces b1; shift ${turn:-0}; turn=1; printf '= %s\n\n' $1";
    let mut command = against(&folder, "hex --size 2 --swap --moves a1 --games 1", genmove);
    let black =
        r"while read -r c r; do [ $c = genmove ] && printf '= a2\n\n' || printf '=\n\n'; done";
    fs::write(folder.join("black"), black).unwrap();
    let result = json_of(command.args(["--first", "gtp:sh opponent", "--second", "gtp:sh black"]));
    assert_eq!(
        (&result["first_wins"], &result["white_wins"], &result["forfeits"]),
        (&json!(1), &json!(1), &json!([]))
    );
    let log = fs::read_to_string(folder.join("log")).unwrap();
    assert!(
        log.contains("genmove white\nclear_board \nplay white a1\nplay black a2\ngenmove white"),
        "{log}"
    );
}

/// Sends `signals` to a match whose second game is stuck. `wrapper` runs the program.
fn signalled(wrapper: &str, signals: &[Signal]) -> Output {
    let folder = folder(&format!("{wrapper}-{}", signals[0]));
    let genmove = r"[ $rest = white ] || { touch stuck; sleep 600; }; printf '= resign\n\n'";
    let inner = against(&folder, "hex --games 9 --gtp-timeout 1h --json", genmove);
    let mut command = Command::new(wrapper);
    command.arg(inner.get_program()).args(inner.get_args()).current_dir(&folder);
    let child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| folder.join("stuck").exists());
    signals.iter().for_each(|&signal| kill(Pid::from_raw(child.id() as i32), signal).unwrap());
    let output = child.wait_with_output().unwrap();
    assert_none_left(&folder);
    output
}

#[test]
fn ctrl_c_ends_the_match_with_the_result_so_far_and_nohup_is_respected() {
    for output in
        [signalled("env", &[Signal::SIGINT]), signalled("nohup", &[Signal::SIGHUP, Signal::SIGINT])]
    {
        let result: Value = serde_json::from_str(&succeeded(output)).unwrap();
        assert_eq!(
            (&result["games"], &result["score"], &result["stopped_by"]),
            (&json!(1), &json!(1.0), &json!("interrupt"))
        );
    }
}

#[test]
fn a_signal_to_terminate_ends_the_program_too() {
    assert_eq!(signalled("env", &[Signal::SIGTERM]).status.code(), Some(143));
}
