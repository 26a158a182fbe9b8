//! The `cmd:` target: a program that speaks the line protocol, restarted whenever it fails.

mod process;

use std::time::Duration;

use xqdiff_generators::Request;
use xqdiff_reference::Outcome;

use self::process::Process;
use super::{Failure, Settings, Target};

/// The least time that a program gets to start, however short the time-out of a case.
const START_UP: Duration = Duration::from_secs(10);

/// How many starts in a row may fail before a program that once ran counts as gone.
const RESTARTS: usize = 3;

pub(super) struct Command {
    command: std::process::Command,
    settings: Settings,
    /// `None` after a failure, until the next case.
    process: Option<Process>,
    version: Option<String>,
    portable: bool,
}

impl Command {
    pub(super) fn open(program: &str, arguments: &[String], settings: &Settings) -> Result<Self, Failure> {
        let mut command = std::process::Command::new(program);
        command.args(arguments);
        let mut target = Self { command, settings: settings.clone(), process: None, version: None, portable: false };
        target.process = Some(target.start(1)?);
        Ok(target)
    }

    /// Starts the program and has it answer a probe, so that a bad start is never blamed on a case.
    fn start(&mut self, attempts: usize) -> Result<Process, Failure> {
        let probed = Process::spawn(&mut self.command).and_then(|mut process| {
            process.send(&[&Request::new("select 1")])?;
            self.receive(&mut process, self.settings.timeout.max(START_UP))?;
            Ok(process)
        });
        let cause = match probed {
            Err(Failure::TimedOut | Failure::Broke(_)) if attempts > 1 => return self.start(attempts - 1),
            Err(Failure::TimedOut) => {
                "it did not answer its first request in time; does it flush its output?".to_owned()
            }
            Err(Failure::Broke(cause)) => cause,
            settled => return settled,
        };
        Err(Failure::Unreachable(format!("`{}`: {cause}", self.command.get_program().display())))
    }

    fn receive(&mut self, process: &mut Process, timeout: Duration) -> Result<Outcome, Failure> {
        let answer = process.receive(timeout, &self.settings.interrupt)?;
        self.portable |= answer.portable;
        self.version = self.version.take().or(answer.version);
        Ok(answer.outcome)
    }

    /// Sends all the requests at once, and hands over the answers that come before a failure.
    fn pipeline(&mut self, requests: &[&Request], mut answered: impl FnMut(Outcome)) -> Result<(), Failure> {
        let mut process = match self.process.take() {
            Some(process) => process,
            None => self.start(RESTARTS)?,
        };
        process.send(requests)?;
        for _ in requests {
            answered(self.receive(&mut process, self.settings.timeout)?);
        }
        self.process = Some(process);
        Ok(())
    }

    /// Finds the request that caused `failure` by sending them one at a time, up to the first that
    /// fails. It need not be the first without an answer: a program takes its unflushed answers with it.
    fn isolate(&mut self, suspects: &[&Request], failure: Failure) -> Vec<Result<Outcome, Failure>> {
        let mut results = Vec::new();
        for request in suspects {
            results.push(self.run(request));
            if results.last().is_some_and(Result::is_err) {
                return results;
            }
        }
        // It did not happen again, but it must not go uncounted.
        results[0] = Err(failure);
        results
    }
}

impl Target for Command {
    fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
        let mut answer = None;
        self.pipeline(&[request], |outcome| answer = Some(outcome))?;
        Ok(answer.expect("a pipeline without a failure answers each request"))
    }

    fn run_all(&mut self, requests: &[&Request]) -> Vec<Result<Outcome, Failure>> {
        let mut results: Vec<Result<Outcome, Failure>> = Vec::with_capacity(requests.len());
        while results.len() < requests.len() {
            if let Some(Err(failure)) = results.last().filter(|last| last.as_ref().is_err_and(Failure::ends_run)) {
                results.resize(requests.len(), Err(failure.clone()));
            } else if let Err(failure) = self.pipeline(&requests[results.len()..], |outcome| results.push(Ok(outcome)))
            {
                match &requests[results.len()..] {
                    suspects @ [_, _, ..] if !failure.ends_run() => results.extend(self.isolate(suspects, failure)),
                    _ => results.push(Err(failure)),
                }
            }
        }
        results
    }

    fn version(&self) -> Option<String> {
        self.version.clone()
    }

    fn is_portable(&self) -> bool {
        self.portable
    }
}

impl Drop for Command {
    fn drop(&mut self) {
        if let Some(process) = &mut self.process {
            process.close();
        }
    }
}
