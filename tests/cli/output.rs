//! What every subcommand does when its output has nowhere to go.

use crate::Sandbox;
use crate::sandbox::Finished;

const PRINTING: &[&[&str]] = &[
    &["gen", "--cases", "3"],
    &["eval", "-e", "select 1"],
    &["rules"],
    &["check"],
    &["diff", "reference", "reference"],
    &["completions", "bash"],
    &["fuzz", "--cases", "1"],
    &["--help"],
];

#[test]
fn a_closed_pipe_is_a_message_and_status_2() {
    let sandbox = Sandbox::new();
    for arguments in PRINTING {
        let (_, writer) = std::io::pipe().unwrap();
        Finished::of(sandbox.command(arguments).stdout(writer)).exits(2).complains("standard output was closed");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_message_and_status_2() {
    let sandbox = Sandbox::new();
    for arguments in PRINTING {
        let full = std::fs::File::create("/dev/full").unwrap();
        Finished::of(sandbox.command(arguments).stdout(full)).exits(2).complains("cannot write to standard output");
    }
}
