//! A running GTP program, which may die, hang or babble at any moment.

use std::io::{self, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use pleach::StopHandle;

use super::player::Halt;
use crate::children::Program;
use crate::gtp_answer::{self, Answer, Broken};
use crate::records::{Ending, excerpt};

/// How long a program has to end by itself.
const GRACE: Duration = Duration::from_millis(500);

pub struct Connection {
    commands: Sender<String>,
    answers: Receiver<Result<Answer, Broken>>,
    program: Program,
}

pub fn forfeit(reason: String) -> Halt {
    Halt::Loses(Ending::Forfeited(reason))
}

impl Connection {
    pub fn open(words: &[String]) -> io::Result<Connection> {
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let pipes = |child: &mut Child| child.stdin.take().zip(child.stdout.take());
        let (program, pipes) = Program::start(&mut command, pipes)?;
        let (mut input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let ((commands, asked), (answered, answers)) = (mpsc::channel::<String>(), mpsc::channel());
        // Writing can block as well as reading, so neither is done by the thread that keeps the time.
        std::thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            for command in asked {
                // If the program has gone, reading finds that out, after whatever it said last.
                input.write_all(command.as_bytes()).ok();
                answered.send(gtp_answer::read(&mut output)).ok();
            }
        })?;
        Ok(Connection { commands, answers, program })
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
                    return Err(forfeit(format!(
                        "hung: no answer to '{command}' within {patience:?}"
                    )));
                }
                Err(_) => (),
            }
        };
        answer.map_err(|broken| {
            forfeit(match broken {
                Broken::Ended => match self.program.ending(GRACE) {
                    Some(status) => format!("died at '{command}' ({status})"),
                    None => format!("closed its output at '{command}'"),
                },
                Broken::NotGtp(line) => {
                    format!("answered '{command}' with '{}', which is not GTP", excerpt(&line))
                }
                Broken::TooLong => {
                    format!("answered '{command}' with over {} bytes", gtp_answer::MAX_BYTES)
                }
            })
        })
    }

    /// Lets the program end by itself before it is killed.
    pub fn quit(self) {
        self.commands.send("quit\n".into()).ok();
        drop(self.commands);
        self.program.ending(GRACE);
    }
}
