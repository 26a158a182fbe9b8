//! The `cmd:` target, against a shell script that misbehaves on request.

use std::time::Duration;

use xqdiff_generators::Request;
use xqdiff_harness::target::{Failure, Settings, Target, TargetSpec};

use crate::{assert_fails, rows, run};

const ENGINE: &str = r#"
while read -r request; do
    case $request in
        *hang*) sleep 600 ;;
        *die*) echo 'out of cheese' >&2; exit 3 ;;
        *signal*) kill -KILL $$ ;;
        *nonsense*) echo 'Segmentation fault' ;;
        *shape*) echo '{"rows": [[1]]}' ;;
        *binary*) printf '\377\376\033[2J\n' ;;
        *huge*) cat /dev/zero ;;
        *noisy*) head -c 1000000 /dev/zero >&2; echo '{"rows": []}' ;;
        *windows*) printf '\357\273\277{"rows": [["crlf"]], "extra": 1}\r\n\r\n' ;;
        *) echo '{"rows": [["fine"]], "version": "engine 1.0"}' ;;
    esac
done
"#;

fn open(script: &str, settings: &Settings) -> Result<Box<dyn Target>, Failure> {
    TargetSpec::Command { program: "sh".into(), arguments: vec!["-c".into(), script.into()] }.open(settings)
}

fn engine() -> Box<dyn Target> {
    open(ENGINE, &Settings { timeout: Duration::from_secs(120), ..Settings::default() }).unwrap()
}

#[test]
fn a_fault_fails_one_case_and_says_why() {
    let mut target = engine();
    for (fault, message) in [
        ("die", "it ended (exit status: 3): out of cheese"),
        ("signal", "SIGKILL"),
        ("nonsense", "it printed `Segmentation fault`, which is no answer"),
        ("shape", "expected a string"),
        ("binary", "it printed `\u{FFFD}\u{FFFD} [2J`"),
        ("huge", "past the answer size limit of 64 MiB"),
    ] {
        assert_fails(run(&mut *target, fault), message);
        assert_eq!(run(&mut *target, "next"), rows(&["fine"]), "after {fault}");
    }
}

#[test]
fn a_hang_fails_one_case() {
    let mut target = open(ENGINE, &Settings { timeout: Duration::from_secs(2), ..Settings::default() }).unwrap();
    assert_eq!(run(&mut *target, "hang"), Err(Failure::TimedOut));
    assert_eq!(run(&mut *target, "next"), rows(&["fine"]));
}

#[test]
fn in_a_pipeline_only_the_guilty_cases_fail() {
    let requests = ["a", "die", "b", "c", "nonsense", "d"].map(Request::new);
    let results = engine().run_all(&requests.each_ref());
    assert_eq!(results.iter().map(Result::is_ok).collect::<Vec<_>>(), [true, false, true, true, false, true]);
}

#[test]
fn full_pipes_block_nothing() {
    let mut target = engine();
    assert_eq!(run(&mut *target, "noisy"), rows(&[]));
    let request = Request::new("select 1 -- with some padding");
    assert_eq!(target.run_all(&[&request; 3000]), vec![rows(&["fine"]); 3000]);
}

#[test]
fn a_byte_order_mark_blank_lines_and_unknown_fields_are_ignored() {
    let mut target = engine();
    assert_eq!(run(&mut *target, "windows"), rows(&["crlf"]));
    assert_eq!(run(&mut *target, "next"), rows(&["fine"]));
    assert_eq!(target.version().as_deref(), Some("engine 1.0"));
}

#[test]
fn a_program_that_does_not_start_is_unreachable() {
    let missing = "cmd:./no-such-engine".parse::<TargetSpec>().unwrap().open(&Settings::default());
    assert_fails(missing, "cannot be reached: `./no-such-engine`: it cannot be started");
    assert_fails(open("echo 'no licence' >&2; exit 1", &Settings::default()), "cannot be reached: `sh`: it ended");
}

#[test]
fn a_program_that_stays_dead_ends_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let once = format!("mkdir '{}/started' || exit 1; {ENGINE}", folder.path().display());
    let requests = ["a", "die", "b"].map(Request::new);
    let results = open(&once, &Settings::default()).unwrap().run_all(&requests.each_ref());
    assert!(matches!(results[..], [Ok(_), Err(_), Err(Failure::Unreachable(_))]), "{results:?}");
}

#[test]
fn an_interrupt_ends_a_wait() {
    let settings = Settings { timeout: Duration::from_secs(600), ..Settings::default() };
    let mut target = open(ENGINE, &settings).unwrap();
    settings.interrupt.raise();
    assert_eq!(run(&mut *target, "hang"), Err(Failure::Interrupted));
}
