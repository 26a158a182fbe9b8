use std::path::PathBuf;

use anyhow::{Context, bail};
use xqdiff::Dialect;
use xqdiff_harness::text;
use xqdiff_reference::sqlxml::{Error, Query, Schema};

use super::Status;
use super::output::{self, BAD, paint};

const EXAMPLES: &str = "\
Examples:
  xqdiff sqlxml --schema shop.xsd --data shop.sql 'Customer[Order/@Total > 20]'
  xqdiff sqlxml --schema shop.xsd --sql 'Customer[@Id = \"C-1\"]'
  xqdiff sqlxml --schema shop.xsd --data shop.sql --dialect w3c 'Customer[2]'";

/// Show the XML that SQLXML would return for an XPath over a mapping schema
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The query, in XPath 1.0
    xpath: String,

    /// The mapping schema, in annotated XSD or XDR
    #[arg(long, value_name = "FILE")]
    schema: PathBuf,

    /// A T-SQL script that creates and fills the tables; `-` is standard input
    #[arg(long, value_name = "FILE.sql", required_unless_present = "sql")]
    data: Option<PathBuf>,

    /// Print the T-SQL that selects the same nodes, which is the same in every dialect
    #[arg(long)]
    sql: bool,

    /// Print the data, the query and its T-SQL as one script, for `eval`, `check` or a server
    #[arg(long, conflicts_with = "sql")]
    script: bool,

    /// Give the variable $NAME a value, which is a string
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = pair)]
    parameters: Vec<(String, String)>,

    /// Bind a prefix, for names in the schema's target namespace
    #[arg(long = "xmlns", value_name = "PREFIX=URI", value_parser = pair)]
    namespaces: Vec<(String, String)>,
}

pub(super) fn run(args: &Args, dialect: &Dialect) -> anyhow::Result<Status> {
    let schema = text::read(&args.schema)?;
    let data = args.data.as_deref().map(text::read_or_stdin).transpose()?.unwrap_or_default();
    let mut query = Query::new(Schema::Document(&schema), &args.xpath);
    query.parameters = borrowed(&args.parameters);
    query.namespaces = borrowed(&args.namespaces);
    let answer = match (args.sql, args.script) {
        (true, _) => query.translate().map(|sql| sql + "\n"),
        (_, true) => query.script(&data, None).map(|script| script.text + "\n"),
        _ => query.evaluate(&data, dialect),
    };
    match answer {
        Ok(text) => {
            output::print(text)?;
            Ok(Status::Clean)
        }
        Err(Error::Refused { rule, error }) => {
            let message = if error.number == 0 { format!("Refused: {}", error.message) } else { error.to_string() };
            output::print(format_args!("{}\n{rule}: {}\n", paint(BAD, message), rule.statement()))?;
            Ok(Status::Found)
        }
        Err(Error::Schema { line, problem }) => bail!("{}:{line}: {problem}", args.schema.display()),
        Err(Error::Data { line, problem }) => {
            let line = line.map(|line| format!(":{line}")).unwrap_or_default();
            bail!("{}{line}: {problem}", args.data.clone().unwrap_or_default().display())
        }
        Err(other) => Err(other.into()),
    }
}

fn pair(text: &str) -> anyhow::Result<(String, String)> {
    let (name, value) = text.split_once('=').context("it has no `=`")?;
    Ok((name.to_owned(), value.to_owned()))
}

fn borrowed(pairs: &[(String, String)]) -> Vec<(&str, &str)> {
    pairs.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
}
