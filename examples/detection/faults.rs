//! Bugs that are no switch: the reference, with some of its answers spoilt.

use xqdiff::{Dialect, Failure, Outcome, Request, ServerError, Target};

/// Turns the right answer to a script into the one that a faulty engine gives.
pub(crate) type Fault = fn(&str, Outcome) -> Outcome;

pub(crate) const FAULTS: &[(&str, Fault)] = &[
    ("ampersands are not escaped", |_, right| in_cells(right, |cell| cell.replace("&amp;", "&"))),
    ("empty tags get a space", |_, right| in_cells(right, |cell| cell.replace("/>", " />"))),
    ("infinity is spelt out", |_, right| in_cells(right, |cell| cell.replace("INF", "Infinity"))),
    ("true is written as 1", |_, right| in_cells(right, |cell| cell.replace("true", "1"))),
    ("every 7 becomes an 8", |_, right| in_cells(right, |cell| cell.replace('7', "8"))),
    ("cells end after 20 characters", |_, right| in_cells(right, |cell| cell.chars().take(20).collect())),
    ("every cell gets a suffix", |_, right| in_cells(right, |cell| format!("{cell}x"))),
    ("ceiling() rounds down", |sql, _| answer(&sql.replace("ceiling(", "floor("))),
    ("last() is 1", |sql, _| answer(&sql.replace("last()", "1"))),
    (
        "contains() is refused",
        |sql, right| if sql.contains("contains(") { error(50_000, "not implemented") } else { right },
    ),
    ("long scripts are refused", |sql, right| if sql.len() > 150 { error(701, "out of memory") } else { right }),
    ("errors are swallowed", |_, right| Outcome::Rows(right.rows().to_vec())),
    ("error numbers are one too high", |_, right| {
        right.error().map(|it| error(it.number + 1, &it.message)).unwrap_or(right)
    }),
    ("every answer is the same", |_, _| Outcome::Rows(vec![vec![Some("nonsense".to_owned())]])),
];

/// An engine with this fault.
pub(crate) struct Faulty(pub(crate) Fault);

impl Target for Faulty {
    fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
        Ok(self.0(&request.sql, answer(&request.sql)))
    }
}

fn answer(sql: &str) -> Outcome {
    xqdiff::run(sql, &Dialect::server()).outcome
}

fn error(number: u32, message: &str) -> Outcome {
    Outcome::Error { rows: Vec::new(), error: ServerError::new(number, message) }
}

fn in_cells(mut outcome: Outcome, spoil: fn(&str) -> String) -> Outcome {
    if let Outcome::Rows(rows) = &mut outcome {
        rows.iter_mut().flatten().flatten().for_each(|cell| *cell = spoil(cell));
    }
    outcome
}
