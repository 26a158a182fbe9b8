//! Compares rows, allowing for what SQL Server or the line protocol leaves open.

use std::borrow::Cow;

use xqdiff_reference::{Column, Row, Run};

use super::digits::Floats;
use super::tree;

type Cells<'a> = Vec<Option<Cow<'a, str>>>;

/// Whether `given` are the rows of `expected`. With `as_trees`, cells are XML in any serialization.
pub(super) fn same(expected: &Run, given: &[Row], as_trees: bool) -> bool {
    let right = expected.outcome.rows();
    if right == given || right.len() != given.len() {
        return right == given;
    }
    let same_cell = |(right, given): (&Option<Cow<str>>, &Option<Cow<str>>)| match (right, given) {
        (Some(right), Some(given)) => {
            right == given || as_trees && tree::same_but_for_digits(right, given, Floats::of(&expected.trace))
        }
        _ => right == given,
    };
    let same_row =
        |(right, given): (&Cells, &Cells)| right.len() == given.len() && right.iter().zip(given).all(same_cell);
    canonical(right, expected).iter().zip(&canonical(given, expected)).all(same_row)
}

/// The rows with one spelling for each float, and sorted where their order is open.
fn canonical<'a>(rows: &'a [Row], run: &Run) -> Vec<Cells<'a>> {
    let mut rows: Vec<Cells> =
        rows.iter().map(|row| row.iter().map(|cell| cell.as_deref().map(Cow::from)).collect()).collect();
    // The run's result sets say nothing about a recorded answer of another length.
    if run.result_sets.iter().map(|set| set.row_count).sum::<usize>() != rows.len() {
        return rows;
    }
    let mut start = 0;
    for set in &run.result_sets {
        let rows = &mut rows[start..start + set.row_count];
        start += set.row_count;
        for (cell, column) in rows.iter_mut().flat_map(|row| row.iter_mut().zip(&set.columns)) {
            if let Some(float) = cell.as_deref().and_then(|text| float(text, column)) {
                *cell = Some(format!("{float:e}").into());
            }
        }
        if set.order_is_open {
            rows.sort();
        }
    }
    rows
}

fn float(text: &str, column: &Column) -> Option<f64> {
    match column.type_name() {
        "float" => text.parse().ok(),
        "real" => text.parse::<f32>().ok().map(f64::from),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use xqdiff_reference::Dialect;

    const TABLE: &str = "declare @t table (n int) insert into @t values (1), (2), (2)";

    fn agrees(script: &str, cells: &[&str]) -> bool {
        let rows: Vec<_> = cells.iter().map(|cell| vec![Some((*cell).to_owned())]).collect();
        super::same(&xqdiff_reference::run(script, &Dialect::server()), &rows, false)
    }

    #[test]
    fn an_open_order_is_open_within_its_result_set() {
        let script = format!("{TABLE} select 9 select n from @t");
        assert!(agrees(&script, &["9", "2", "1", "2"]));
        assert!(!agrees(&script, &["1", "2", "2", "9"]));
        assert!(!agrees(&script, &["9", "1", "1", "2"]));
        assert!(!agrees(&script, &["9", "1", "2"]));
    }

    #[test]
    fn a_settled_order_counts() {
        let script = "declare @t table (n int) insert into @t values (2), (1) select n from @t order by n";
        assert!(agrees(script, &["1", "2"]));
        assert!(!agrees(script, &["2", "1"]));
    }

    #[test]
    fn only_a_float_has_several_spellings() {
        assert!(agrees("select 1e2 select cast(0.1 as real)", &["1.0E+2", "0.1"]));
        assert!(!agrees("select 0.1e0", &["0.10000000000000002"]));
        assert!(!agrees("select 1.50", &["1.5"]));
        assert!(!agrees("select '1e2'", &["100"]));
    }
}
