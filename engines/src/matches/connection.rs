//! A running GTP program, which may die, hang or babble at any moment.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use pleach::StopHandle;
use pleach::matches::Halt;
use pleach_records::excerpt;

use super::processes::Process;
use crate::gtp::answer::{self, Answer, Broken};

/// How long a program has to end by itself.
const GRACE: Duration = Duration::from_millis(500);

pub struct Connection {
    commands: Sender<String>,
    answers: Receiver<Result<Answer, Broken>>,
    /// The last line of its standard error, once that is closed.
    last_words: Receiver<String>,
    process: Process,
}

impl Connection {
    pub fn open(words: &[OsString]) -> io::Result<Connection> {
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let pipes = |child: &mut Child| {
            Some((child.stdin.take()?, child.stdout.take()?, child.stderr.take()?))
        };
        let (process, pipes) = Process::start(&mut command, pipes)?;
        let (mut input, output, errors) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let ((commands, asked), (answered, answers)) = (mpsc::channel::<String>(), mpsc::channel());
        // Writing can block as well as reading, so neither is done by the thread that keeps the time.
        std::thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            for command in asked {
                // If the program has gone, reading finds that out, after whatever it said last.
                input.write_all(command.as_bytes()).ok();
                answered.send(answer::read(&mut output)).ok();
            }
        })?;
        let (said, last_words) = mpsc::channel();
        std::thread::Builder::new().spawn(move || said.send(last_line(errors)))?;
        Ok(Connection { commands, answers, last_words, process })
    }

    /// Sends a command, and waits for its answer. After an error the connection is of no more use.
    pub fn ask(
        &self,
        command: &str,
        patience: Duration,
        stop: &StopHandle,
    ) -> Result<Answer, Halt> {
        self.commands.send(format!("{command}\n")).ok();
        let start = Instant::now();
        let answer = loop {
            match self.answers.recv_timeout(Duration::from_millis(10).min(patience)) {
                Ok(answer) => break answer,
                Err(RecvTimeoutError::Disconnected) => break Err(Broken::Ended),
                Err(_) if stop.is_stopped() => return Err(Halt::Interrupted),
                Err(_) if start.elapsed() >= patience => {
                    return Err(Halt::Forfeits(format!(
                        "hung: no answer to '{command}' within {patience:?}"
                    )));
                }
                Err(_) => (),
            }
        };
        answer.map_err(|broken| {
            Halt::Forfeits(match broken {
                Broken::Ended => match self.process.ending(GRACE) {
                    Some(status) => {
                        let words = self.last_words.recv_timeout(GRACE).unwrap_or_default();
                        let lead = if words.is_empty() { "" } else { ", saying: " };
                        format!("died at '{command}' ({status}){lead}{words}")
                    }
                    None => format!("closed its output at '{command}'"),
                },
                Broken::NotGtp(line) => {
                    format!("answered '{command}' with '{}', which is not GTP", excerpt(&line))
                }
                Broken::TooLong => {
                    format!("answered '{command}' with over {} bytes", answer::MAX_BYTES)
                }
            })
        })
    }

    /// Lets the program end by itself before it is killed.
    pub fn quit(self) {
        self.commands.send("quit\n".into()).ok();
        drop(self.commands);
        self.process.ending(GRACE);
    }
}

/// Reads to the end, and keeps the last 200 bytes or so that are not blank.
fn last_line(input: impl Read) -> String {
    let (mut input, mut line, mut last) = (BufReader::new(input), Vec::new(), String::new());
    while input.by_ref().take(200).read_until(b'\n', &mut line).is_ok_and(|bytes| bytes > 0) {
        if !line.trim_ascii().is_empty() {
            last = String::from_utf8_lossy(line.trim_ascii()).into();
        }
        line.clear();
    }
    last
}
