//! One run of a target's program. A thread serves each pipe, so that no pipe can block the caller.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use serde::Deserialize;
use xqdiff_generators::Request;
use xqdiff_reference::Outcome;

use crate::target::{ANSWER_LIMIT, Failure, Interrupt, excerpt};

/// How many answers may wait to be received. It bounds what a program that never stops printing can cost.
const BACKLOG: usize = 16;

/// How long a program gets to exit by itself.
const GRACE: Duration = Duration::from_secs(1);

/// One line from the program.
#[derive(Deserialize)]
pub(super) struct Answer {
    #[serde(flatten)]
    pub(super) outcome: Outcome,
    #[serde(default)]
    pub(super) portable: bool,
    pub(super) version: Option<String>,
}

/// Dropping it kills the program, with whatever the program started.
pub(super) struct Process {
    child: Child,
    /// `None` once standard input is closed.
    input: Option<Sender<Vec<u8>>>,
    /// Ends after the first line that is no answer.
    answers: Receiver<Result<Answer, String>>,
    /// The last line on standard error, once that is closed.
    last_words: Receiver<String>,
}

impl Process {
    pub(super) fn spawn(command: &mut Command) -> Result<Self, Failure> {
        // In a group of its own, it is not hit by the terminal's Ctrl-C, which would look like a crash.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = spawned.map_err(|error| Failure::Broke(format!("it cannot be started: {error}")))?;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three are piped");
        };
        let (input, lines) = mpsc::channel::<Vec<u8>>();
        let (answered, answers) = mpsc::sync_channel(BACKLOG);
        let (said, last_words) = mpsc::channel();
        thread::spawn(move || lines.iter().try_for_each(|lines| stdin.write_all(&lines)));
        thread::spawn(move || read_answers(stdout, &answered));
        thread::spawn(move || said.send(last_line(stderr)));
        Ok(Self { child, input: Some(input), answers, last_words })
    }

    /// Queues the requests. All earlier ones must have been answered.
    pub(super) fn send(&mut self, requests: &[&Request]) -> Result<(), Failure> {
        if let Ok(stray) = self.answers.try_recv() {
            return Err(Failure::Broke(
                stray.err().unwrap_or_else(|| "it gave more answers than it had requests".into()),
            ));
        }
        let mut lines = Vec::new();
        for request in requests {
            serde_json::to_writer(&mut lines, request).expect("a request is plain data");
            lines.push(b'\n');
        }
        if let Some(input) = &self.input {
            // If the program no longer reads, `receive` finds out why.
            input.send(lines).ok();
        }
        Ok(())
    }

    pub(super) fn receive(&mut self, timeout: Duration, interrupt: &Interrupt) -> Result<Answer, Failure> {
        let start = Instant::now();
        loop {
            match self.answers.recv_timeout(Interrupt::POLL.min(timeout)) {
                Ok(answer) => return answer.map_err(Failure::Broke),
                Err(RecvTimeoutError::Timeout) => interrupt.check(start, timeout)?,
                Err(RecvTimeoutError::Disconnected) => return Err(Failure::Broke(self.cause_of_death())),
            }
        }
    }

    /// Closes the program's input and gives it a moment to exit.
    pub(super) fn close(&mut self) -> Option<ExitStatus> {
        self.input = None;
        let start = Instant::now();
        loop {
            match self.child.try_wait() {
                Ok(None) if start.elapsed() < GRACE => thread::sleep(Duration::from_millis(1)),
                status => return status.ok().flatten(),
            }
        }
    }

    fn cause_of_death(&mut self) -> String {
        let end =
            self.close().map_or_else(|| "it closed its output".to_owned(), |status| format!("it ended ({status})"));
        match self.last_words.recv_timeout(GRACE) {
            Ok(words) if !words.is_empty() => format!("{end}: {words}"),
            _ => end,
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only where there is nothing left to end.
        #[cfg(unix)]
        nix::sys::signal::killpg(nix::unistd::Pid::from_raw(self.child.id().cast_signed()), nix::sys::signal::SIGKILL)
            .ok();
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

fn read_answers(stdout: ChildStdout, answered: &SyncSender<Result<Answer, String>>) {
    let mut stdout = BufReader::new(stdout);
    let mut line = Vec::new();
    while read_line(&mut stdout, (ANSWER_LIMIT << 20) + 1, &mut line) {
        let text = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line).trim_ascii();
        let answer = if line.len() > ANSWER_LIMIT << 20 {
            Err(format!("it printed a line past the answer size limit of {ANSWER_LIMIT} MiB"))
        } else if text.is_empty() {
            continue;
        } else {
            serde_json::from_slice(text).map_err(|error| {
                let (text, error) = (excerpt(&String::from_utf8_lossy(text)), excerpt(&error.to_string()));
                format!("it printed `{text}`, which is no answer: {error}")
            })
        };
        let is_nonsense = answer.is_err();
        if answered.send(answer).is_err() || is_nonsense {
            return;
        }
    }
}

fn last_line(stderr: ChildStderr) -> String {
    let mut stderr = BufReader::new(stderr);
    let (mut line, mut last) = (Vec::new(), Vec::new());
    while read_line(&mut stderr, 4096, &mut line) {
        // Rust's last line after a panic is advice; the cause comes before it.
        if !line.trim_ascii().is_empty() && !line.starts_with(b"note: run with") {
            std::mem::swap(&mut line, &mut last);
        }
    }
    excerpt(String::from_utf8_lossy(&last).trim())
}

/// Replaces `line` with the next one, or with its first `limit` bytes. False at the end of the input.
fn read_line(input: &mut impl BufRead, limit: usize, line: &mut Vec<u8>) -> bool {
    line.clear();
    input.take(limit as u64).read_until(b'\n', line).is_ok_and(|length| length > 0)
}
