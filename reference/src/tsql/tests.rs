//! What the corpus cannot state: places, result sets, limits and robustness.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{Dialect, Outcome, Rule, Run, batches};

fn run(script: &str) -> Run {
    crate::run(script, &Dialect::server())
}

/// The one cell of the answer, or the reason why there is none.
fn answer(script: &str) -> String {
    match run(script).outcome {
        Outcome::Rows(rows) => rows[0][0].clone().unwrap_or_default(),
        Outcome::Error { error, .. } => error.to_string(),
        Outcome::Unsupported(construct) => construct,
    }
}

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn a_syntax_error_has_its_place_in_the_whole_script() {
    let place = |script| run(script).place.map(|place| (place.line, place.column));
    assert_eq!(place("select 1\r\nGO\r\nselect N'ж', ,"), Some((3, 14)));
    assert_eq!(place("\u{FEFF}select @none"), Some((1, 8)));
    assert_eq!(place("select (1\n\nGO"), Some((1, 9)));
    assert_eq!(place("select 1\n  for xml path"), Some((2, 3)));
    assert_eq!(place("select 1 / 0"), None);
}

#[test]
fn only_an_unconfirmed_error_that_ends_the_script_is_marked_as_assumed() {
    let is_marked = |script| run(script).trace.contains(Rule::SCRIPT_ERROR_CHOICE);
    assert!(is_marked("select cast(256 as tinyint)"));
    assert!(!is_marked("select try_cast(256 as tinyint)"));
    assert!(!is_marked("select cast('x' as int)"));
    assert!(!is_marked("select cast('<a>' as xml)"));
}

#[test]
fn batches_end_only_at_a_line_that_is_go() {
    let script = "select 'a\nGO\n' go\r\n go \r\nGO\n/*\nGO\n*/ select [";
    assert_eq!(batches(script), ["select 'a\nGO\n' go\r\n ", "\n/*\nGO\n*/ select ["]);
}

#[test]
fn result_sets_have_their_columns_and_count_rows_up_to_an_error() {
    let sets = run("select 1.5 as n, N'ab'; select 6 / n from (values (1), (0)) v(n)").result_sets;
    let columns: Vec<_> = sets[0].columns.iter().map(|column| (column.name(), column.declared_type())).collect();
    assert_eq!(columns, [("n", "numeric(2,1)".to_owned()), ("", "nvarchar(2)".to_owned())]);
    assert_eq!(sets.iter().map(|set| set.row_count).collect::<Vec<_>>(), [1, 1]);
}

#[test]
fn row_order_is_open_unless_keys_or_nodes_settle_it() {
    let setup = "declare @x xml = '<a/><a/>'; declare @t table (k int, n int); insert @t values (1, 1), (1, 2);";
    let is_open = |query| run(&format!("{setup} {query}")).result_sets[0].order_is_open;
    assert!(is_open("select n from @t"));
    assert!(is_open("select n from @t order by k"));
    assert!(is_open("select n from @t cross apply @x.nodes('/a') t(c)"));
    assert!(!is_open("select n from @t order by k, n"));
    assert!(!is_open("select n from @t where n = 1"));
    assert!(!is_open("select c.query('.') from @x.nodes('/a') t(c)"));
}

#[test]
fn nesting_is_safe_on_a_small_stack_and_refused_past_the_limit() {
    let scripts = |depth| {
        [
            format!("select {}", nest("(1 * ", "1", ")", depth)),
            format!("select {}", nest("(select ", "1", ")", depth)),
            format!("select {}", nest("len(", "1", ")", depth)),
            format!("select 1 where {}", nest("exists (select 1 where ", "1 = 1", ")", depth)),
            format!("select 1 where {}", nest("not not (", "1 = 1", ")", depth / 3)),
            nest("select n from (", "select 1 n", ") d", depth),
            nest("if 1 = 1 begin ", "select 1", " end", depth / 2),
            format!(
                "select 1 from {}",
                (0..depth).map(|n| format!("(select 1) t{n}(n)")).collect::<Vec<_>>().join(", ")
            ),
        ]
    };
    let test = move || {
        for (within, past) in scripts(990).iter().zip(scripts(5000)) {
            assert_eq!(answer(within), "1", "{}", &within[..40]);
            assert!(answer(&past).contains("T-SQL nesting limit"), "{}", &past[..40]);
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn chains_do_not_count_as_nesting() {
    assert_eq!(answer(&format!("select 0{}", " + 1".repeat(20_000))), "20000");
    assert_eq!(answer(&format!("select 1 where {} 1 = 1", "1 = 0 or ".repeat(5000))), "1");
    assert_eq!(answer(&format!("select cast('<a/>' as xml){}", ".query('.')".repeat(2000))), "<a/>");
}

#[test]
fn a_huge_value_is_refused_before_it_is_made() {
    let huge = "replicate(cast('ab' as varchar(max)), 9000000000000000000)";
    assert!(answer(&format!("select {huge}")).contains("value size limit"));
    let many = "replicate(cast('a' as varchar(max)), 100000)";
    assert!(answer(&format!("select replace({many}, 'a', {many})")).contains("value size limit"));
}

const SETUP: &str = "declare @x xml = '<a>1</a>', @n int = 2; create table t (n int, x xml); insert t values (1, @x);";

#[rustfmt::skip]
const TYPES: &[&str] = &[
    "bit", "tinyint", "int", "bigint", "decimal(38,0)", "decimal(38,38)", "decimal(5,2)", "money", "real", "float", "date",
    "time(0)", "smalldatetime", "datetime", "datetimeoffset", "char(2)", "nvarchar(max)", "text", "binary(3)",
    "varbinary(max)", "uniqueidentifier", "xml", "sql_variant",
];

#[rustfmt::skip]
const LITERALS: &[&str] = &[
    "null", "0", "-1", "2147483647", "99999999999999999999999999999999999999", "0.00000000000000000000000000000000000001",
    "1e308", "-$922337203685477.5807", "''", "' 1'", "'%[a-'", "N'ж😀'", "nchar(55296)", "0x", "0xFFFE3C00", "@x", "@n",
    "'9999-12-31 23:59:59.999'", "'0001-01-01 00:00 +14:00'",
];

#[rustfmt::skip]
const TOKENS: &[&str] = &[
    "select", "from", "where", "order by", "union", "top", "distinct", "as", "(", ")", ",", ".", "*", "=", "-", "t", "n",
    "x", "@x", "@n", "1", "'/a'", "'", "[", "N", "nodes", "query", "count", "case", "when", "then", "end", "cross apply",
    "values", "insert", "declare", "set", "if", "else", "exists", "null", "\nGO\n", "/*", "é", "0x", "$",
];

fn expression() -> impl Strategy<Value = String> {
    use prop::sample::select;
    select(LITERALS).prop_map(String::from).prop_recursive(3, 12, 3, |inner| {
        let functions = &["left", "right", "replicate", "charindex", "concat", "isnull", "coalesce", "nullif"][..];
        prop_oneof![
            3 => (select(TYPES), inner.clone(), select(&["", ", 1", ", 2", ", 126"][..]))
                .prop_map(|(ty, value, style)| format!("convert({ty}, {value}{style})")),
            2 => (inner.clone(), select(&["+", "-", "*", "/", "%"][..]), inner.clone())
                .prop_map(|(left, operator, right)| format!("({left} {operator} {right})")),
            1 => (select(functions), inner.clone(), inner.clone()).prop_map(|(name, a, b)| format!("{name}({a}, {b})")),
            1 => (inner.clone(), select(&["=", "<", "like"][..]), inner).prop_map(|(a, test, b)| format!("iif({a} {test} {b}, {a}, {b})")),
        ]
    })
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn an_expression_is_read_and_gives_one_cell_or_a_fault(expression in expression()) {
        let run = run(&format!("{SETUP} select {expression}"));
        prop_assert_eq!(run.place, None);
        prop_assert_eq!(run.outcome.rows().len(), usize::from(matches!(run.outcome, Outcome::Rows(_))));
    }

    #[test]
    fn any_tokens_run_as_their_batches_do(tokens in prop::collection::vec(prop::sample::select(TOKENS), 0..10)) {
        let script = format!("{SETUP} select {}", tokens.join(" "));
        let number = |script: &str| run(script).outcome.error().map(|error| error.number);
        prop_assert_eq!(number(&batches(&script).join("\nGO\n")), number(&script));
    }
}
