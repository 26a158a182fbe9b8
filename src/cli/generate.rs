use std::io::Write;

use xqdiff::{Family, Generator};

use super::family::FamilyParser;
use super::{Status, output};

/// Print generated cases, as requests of the line protocol
#[derive(clap::Args)]
#[command(after_help = "Examples:
  xqdiff gen --cases 5 --only path
  xqdiff gen --cases 1000 --seed 7 | xqdiff eval --batch")]
pub(super) struct Args {
    /// How many cases to print
    #[arg(long, value_name = "N")]
    cases: u64,

    /// The seed; `fuzz` runs the same cases for the same seed and families
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Only these families
    #[arg(long, value_name = "FAMILY,…", value_delimiter = ',', value_parser = FamilyParser)]
    only: Vec<Family>,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Status> {
    let generator = Generator::new(args.seed, &args.only);
    let mut out = output::stdout();
    for index in 0..args.cases {
        writeln!(out, "{}", serde_json::to_string(generator.case(index).request())?)?;
    }
    out.flush()?;
    Ok(Status::Clean)
}
