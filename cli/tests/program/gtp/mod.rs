//! `pleach gtp`, through its pipes.

mod clients;
mod games;
mod protocol;
mod rules;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use crate::pleach;

struct Engine {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Engine {
    fn new(arguments: &str) -> Engine {
        let mut command = pleach(&format!("gtp {arguments} --threads 1 --seed 1"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.env("CLICOLOR_FORCE", "1").spawn().unwrap();
        Engine { output: BufReader::new(child.stdout.take().unwrap()), child }
    }

    fn send(&mut self, line: impl AsRef<[u8]>) -> &mut Engine {
        self.child.stdin.as_mut().unwrap().write_all(&[line.as_ref(), b"\n"].concat()).unwrap();
        self
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line.strip_suffix('\n').expect("a whole line").trim_end().into()
    }

    /// The lines up to the next blank one.
    fn answer(&mut self) -> String {
        std::iter::from_fn(|| Some(self.line()).filter(|line| !line.is_empty()))
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// The text of the answer to a command that must succeed.
    fn ask(&mut self, command: &str) -> String {
        let answer = self.send(command).answer();
        answer
            .strip_prefix('=')
            .unwrap_or_else(|| panic!("{command}: {answer}"))
            .trim_start()
            .into()
    }

    /// Each line of `script` is a command, `->`, and the whole answer, with `|` between its lines.
    fn expect(&mut self, script: &str) -> &mut Engine {
        for line in script.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let (command, answer) = line.split_once(" -> ").unwrap_or((line, "="));
            assert_eq!(self.send(command).answer(), answer.replace('|', "\n"), "{command}");
        }
        self
    }

    /// Puts stones on the board from its rows, top first.
    fn set_up(&mut self, rows: &[&str]) -> &mut Engine {
        self.ask(&format!("boardsize {}", rows.len()));
        for (row, marks) in (1..).zip(rows.iter().rev()) {
            for (letter, mark) in
                "ABCDEFGHJ".chars().zip(marks.chars()).filter(|&(_, mark)| mark != '.')
            {
                self.ask(&format!("play {} {letter}{row}", if mark == 'X' { "b" } else { "w" }));
            }
        }
        self
    }

    /// The visits in the last line of analysis before a move.
    fn visits_behind_a_move(&mut self, colour: &str) -> u64 {
        let answer = self.ask(&format!("lz-genmove_analyze {colour} 10000"));
        infos(answer.lines().rev().nth(1).unwrap()).iter().map(|info| info.visits).sum()
    }

    /// Closes the input. The program must then end, with no complaint.
    fn close(&mut self) -> String {
        drop(self.child.stdin.take());
        let rest = std::io::read_to_string(&mut self.output).unwrap();
        let complaint = std::io::read_to_string(self.child.stderr.take().unwrap()).unwrap();
        assert_eq!((self.child.wait().unwrap().code(), &*complaint), (Some(0), ""));
        rest
    }
}

struct Info {
    visits: u64,
    winrate: u32,
    line: Vec<String>,
}

/// Reads a line of analysis as strictly as any GUI.
fn infos(line: &str) -> Vec<Info> {
    let read = |(order, text): (usize, &str)| {
        let words: Vec<_> = text.split_whitespace().collect();
        let keys: Vec<_> = words.iter().step_by(2).take(7).copied().collect();
        assert_eq!(keys, ["move", "visits", "winrate", "prior", "lcb", "order", "pv"]);
        let [visits, winrate, prior, lcb, rank] =
            [3, 5, 7, 9, 11].map(|at| words[at].parse::<i32>().unwrap());
        assert!(visits > 0 && (0..=winrate).contains(&lcb) && winrate.max(prior) <= 10_000);
        assert!(rank as usize >= order && words[1] == words[13]);
        let line = words[13..].iter().map(|&word| word.into()).collect();
        Info { visits: visits as u64, winrate: winrate as u32, line }
    };
    line.strip_prefix("info ").unwrap().split(" info ").enumerate().map(read).collect()
}
