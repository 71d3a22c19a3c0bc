//! Bad input gets one line that names the cause, and status 2.

use std::process::Stdio;

use crate::{pleach, succeeded};

#[test]
fn bad_input_names_the_cause_and_what_would_do() {
    for (arguments, parts) in [
        ("search hex --size 20", &["--size", "'20'", "2 to 19"][..]),
        ("show hex --size 1", &["--size", "2 to 19"]),
        ("show hex --size -3", &["--size", "2 to 19"]),
        ("search hex --threads 0", &["--threads", "1 to 1024"]),
        ("search hex --threads 99999999999999999999", &["--threads", "1 to 1024"]),
        ("search hex --memory 1K", &["1024 bytes", "at least 3904"]),
        ("search hex --memory 900T", &["too much", "this machine has"]),
        ("search hex --memory -1G", &["--memory", "0 or more"]),
        ("search hex --exploration NaN", &["--exploration", "finite", "0 or more"]),
        ("search hex --exploration -0.5", &["--exploration", "0 or more"]),
        ("search hex --sigma inf", &["--sigma", "finite"]),
        ("search hex --time -1s", &["--time", "0 or more", "500ms"]),
        ("search hex --time nan", &["--time", "finite"]),
        ("search hex --playouts -5", &["--playouts", "whole number from 0"]),
        ("search hex --playouts 1.5", &["--playouts", "whole number"]),
        ("search hex --packet 0", &["--packet", "1 to 65535"]),
        ("search hex --seed -1", &["--seed", "from 0 to"]),
        ("search hex --policy best", &["--policy", "'best'", "uct"]),
        ("search hex --thread 2", &["'--thread'", "'--threads'"]),
        ("show othello --size 6", &["--size", "give 8"]),
        ("show samegame --size 21", &["--size", "1 to 20"]),
        ("show go --komi nan", &["--komi", "finite"]),
        ("show go --size 8 --handicap 5", &["2 to 4 stones"]),
        ("show go --rules ing", &["--rules", "chinese, japanese, aga, new-zealand, tromp-taylor"]),
        ("show hex --rules aga", &["--rules is only for go"]),
        (
            r"match go --first --playouts_1 --second gtp:C:\gnugo\gnugo.exe",
            &[r"'C:\gnugo\gnugo.exe'"],
        ),
        ("show hex --komi 3", &["--komi is only for go"]),
        ("search othello --rave-equivalence 9", &["--rave-equivalence", "rave"]),
        ("search hex --policy sem --prior-weight 1", &["--prior-weight", "uct and rave"]),
        ("solve samegame --method nested --sigma 1", &["nested", "--method tree"]),
        ("search hex --share-depth 2", &["only for --cluster share"]),
        ("solve go", &["only samegame"]),
        ("solve samegame --method nested --policy sem", &["nested", "--method tree"]),
        ("search hex --tree game.sgf", &["game.sgf", ".json or .dot", "--tree-format"]),
        ("search hex --tree no/such/folder.json", &["cannot write no/such/folder.json"]),
        ("search hex --tree-depth 2", &["--tree <FILE>"]),
        ("search hex --policy puct --prior-weight 1", &["--prior-weight", "uct and rave"]),
        ("search samegame --policy puct", &["samegame", "priors"]),
        ("search samegame --policy rave", &["samegame", "RAVE"]),
        ("search samegame --solver on", &["solver", "two players"]),
        ("search hex --policy sem --solver on", &["solver", "UCT or RAVE"]),
        ("search hex --policy rave --scheduler leaf", &["leaf", "RAVE"]),
        ("search hex --prior-weight -1", &["--prior-weight", "0 or more"]),
        ("show go --move-number 3", &["--position"]),
        ("show go --position no-such-file", &["cannot read no-such-file"]),
        ("show othello --moves f5d6a1", &["'a1'", "move 3", "turn no disc"]),
        ("search hex --scheduler root --lock fine", &["--lock is only for", "task-fifo"]),
        ("search hex --tasks 4", &["--tasks is only for", "task-fifo"]),
        ("search hex --scheduler leaf --tokens 4", &["--tokens is only for", "pipeline"]),
        (
            "search hex --scheduler root --block-size 4",
            &["--block-size is only for", "leaf, block"],
        ),
        ("search hex --scheduler block --blocks 0", &["--blocks", "1 to 4096"]),
        ("match hex --first --tasks_2 --second --time_1", &["--first: --tasks is only for"]),
        ("match hex --first --time_1 --second --time_x", &["--second", "--time", "'x'"]),
        ("match hex --first gnugo --second --time_1", &["--first", "needs gtp: before it"]),
        ("match hex --first gtp: --second --time_1", &["--first", "give a command"]),
        ("match hex --first gtp:'a --second --time_1", &["--first", "closing quote"]),
        ("match hex --first gtp:./absent --second --time_1", &["cannot start './absent'"]),
        ("match samegame --first gtp:x --second --time_1", &["GTP has no SameGame"]),
        ("match othello --moves f5 --first gtp:x --second gtp:x", &["usual position"]),
        ("match hex --size 2 --moves a1_b1_a2 --first gtp:x --second gtp:x", &["game is over"]),
        ("bench fastest", &["'fastest'", "scaling"]),
        ("bench locks --packet 8", &["textbook", "--packet"]),
        ("bench exchange --memory 3K", &["dealt out to 2 ranks", "1536 bytes"]),
        ("bench effect --time 1", &["equal playouts", "not --time"]),
        ("bench puzzle --game hex", &["only for samegame"]),
        ("bench --report no/such/folder.html", &["cannot write no/such/folder.html"]),
        ("search hex --device gpu", &["--device", "cuda:0,1"]),
        ("search hex --device cuda:1,1", &["--device", "different GPUs"]),
        ("search hex --hybrid", &["--hybrid needs --device cuda"]),
        #[cfg(not(feature = "cuda"))]
        ("search hex --device cuda", &["no CUDA support", "--features cuda"]),
        #[cfg(not(feature = "wgpu"))]
        ("search hex --device wgpu:1", &["no wgpu support", "--features wgpu"]),
        #[cfg(not(any(feature = "cuda", feature = "wgpu")))]
        ("devices --check", &["--features cuda", "--features wgpu"]),
        ("search hex --device wgpu:", &["--device", "wgpu:0,1"]),
        ("bench rocki --game hex", &["only for othello"]),
        ("search chess", &["'chess'", "hex"]),
        ("search", &["required", "<GAME>"]),
        ("perft hex -1", &["DEPTH", "0 to 1000"]),
        ("show hex --moves a1_b2_A1", &["'A1'", "move 3", "Black already has a stone"]),
        ("show hex --moves a1_l2", &["'l2'", "move 2", "a1 to k11"]),
        ("show hex --moves a1_2b", &["'2b'", "move 2", "column letter and a row number"]),
        ("show hex --moves a1_swap", &["'swap'", "--swap"]),
        ("show hex --size 2 --moves a1_b1_a2_b2", &["'b2'", "move 4", "Black has won"]),
        ("show hex --moves \x1b[2J", &["'\\u{1b}[2J'"]),
    ] {
        let output = pleach(arguments).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{arguments}");
        assert!(message.starts_with("error: ") && message.lines().count() == 1, "{message}");
        for part in parts {
            assert!(message.contains(part), "no {part:?} in {message}");
        }
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for arguments in
        ["search hex --playouts 100", "show hex --json", "perft hex 1", "devices", "--help"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let child = pleach(arguments).stdout(writer).stderr(Stdio::piped()).spawn().unwrap();
        succeeded(child.wait_with_output().unwrap());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_status_1() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = pleach("devices").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: cannot write the output"));
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_address_space_for_the_threads_is_status_1() {
    let script = r#"ulimit -v 600000 && exec "$0" search hex --threads 512 --memory 1M --time 60s"#;
    // Threads that start together can race for the last pages, which one try seldom shows.
    for _ in 0..20 {
        let mut shell = std::process::Command::new("sh");
        let output = shell.args(["-c", script, env!("CARGO_BIN_EXE_pleach")]).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{message}");
        assert!(message.starts_with("error: ") && message.lines().count() == 1, "{message}");
    }
}
