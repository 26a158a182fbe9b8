//! End-to-end tests of the command, one module a topic.

mod baselines;
mod check;
mod eval;
mod formats;
mod fuzz;
mod output;
mod reduce;
mod rules;
mod sandbox;
mod sqlxml;

use sandbox::Sandbox;
