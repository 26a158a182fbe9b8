//! End-to-end tests of the command, one module a topic.

mod output;
#[allow(dead_code)]
mod sandbox;

use sandbox::Sandbox;
