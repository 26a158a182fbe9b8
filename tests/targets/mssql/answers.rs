use xqdiff_harness::target::Target;
use xqdiff_reference::Outcome;

use super::open;
use crate::tds::{Behaviour, Server, VERSION};
use crate::{rows, run};

/// A type, a value as it is written, and its cell.
pub(super) const VALUES: [(&str, &str, &str); 41] = [
    ("bit", "1", "1"),
    ("tinyint", "255", "255"),
    ("smallint", "-32768", "-32768"),
    ("int", "-7", "-7"),
    ("bigint", "'9223372036854775807'", "9223372036854775807"),
    ("decimal(5,0)", "12", "12"),
    ("decimal(12,3)", "-0.05", "-0.050"),
    ("decimal(25,1)", "0", "0.0"),
    ("decimal(38,38)", "'0.99999999999999999999999999999999999999'", "0.99999999999999999999999999999999999999"),
    ("smallmoney", "-214748.3648", "-214748.3648"),
    ("money", "-1.5", "-1.5000"),
    ("money", "549755813887.9999", "549755813887.9999"),
    ("real", "0.1", "0.10000000149011612"),
    ("float", "2", "2"),
    ("float", "-1.5e300", "-1.5e300"),
    ("date", "'0001-01-01'", "0001-01-01"),
    ("time(0)", "'23:59:59'", "23:59:59"),
    ("time(7)", "'00:00:10.0000001'", "00:00:10.0000001"),
    ("smalldatetime", "'2079-06-06T23:59:00'", "2079-06-06T23:59:00"),
    ("datetime", "'1753-01-01T00:00:00.007'", "1753-01-01T00:00:00.007"),
    ("datetime", "'2024-02-29T12:00:00.003'", "2024-02-29T12:00:00.003"),
    ("datetime2(7)", "'9999-12-31T23:59:59.9999999'", "9999-12-31T23:59:59.9999999"),
    ("time(3)", "'00:00:10.5'", "00:00:10.500"),
    ("datetime", "'2024-02-29T12:00:00.99'", "2024-02-29T12:00:00.990"),
    ("datetime2(5)", "'2024-02-29T12:00:00.01'", "2024-02-29T12:00:00.01000"),
    ("datetimeoffset(2)", "'2024-02-29T12:00:00.5+01:00'", "2024-02-29T12:00:00.50+01:00"),
    ("datetime2(3)", "'2024-02-29T12:00:00'", "2024-02-29T12:00:00"),
    ("datetimeoffset(1)", "'2023-12-31T23:30:00.5-00:45'", "2023-12-31T23:30:00.5-00:45"),
    ("datetimeoffset(0)", "'2024-01-01T01:00:00+14:00'", "2024-01-01T01:00:00+14:00"),
    ("uniqueidentifier", "'00112233-4455-6677-8899-aabbccddeeff'", "00112233-4455-6677-8899-AABBCCDDEEFF"),
    ("char(4)", "N'é€'", "é€  "),
    ("varchar(4)", "''", ""),
    ("varchar(max)", "N'Œ'", "Œ"),
    ("nchar(2)", "N'語'", "語 "),
    ("nvarchar(4)", "N'😀'", "😀"),
    ("nvarchar(max)", "N''", ""),
    ("binary(3)", "0xAB", "0xAB0000"),
    ("varbinary(3)", "0x", "0x"),
    ("varbinary(max)", "0x00FF", "0x00FF"),
    ("xml", "N'<a b=\"😀\"></a>'", "<a b=\"😀\"/>"),
    ("xml", "''", ""),
];

pub(super) fn decodes_every_type(target: &mut dyn Target) {
    for (ty, value, cell) in VALUES {
        let answer = run(target, &format!("select cast({value} as {ty}), cast(null as {ty})"));
        assert_eq!(answer, Ok(Outcome::Rows(vec![vec![Some(cell.to_owned()), None]])), "{value} as {ty}");
    }
}

pub(super) fn stops_at_the_first_error(target: &mut dyn Target) {
    let answer = run(target, "select 1\nGO\nselect 2 select 1 / 0 select 3\nGO\nselect 4").unwrap();
    assert_eq!(answer.rows(), rows(&["1", "2"]).unwrap().rows());
    assert_eq!(answer.error().unwrap().to_string(), "Msg 8134: Divide by zero error encountered.");
    assert_eq!(run(target, "select cast('<a>5</a>' as xml).value('.', 'int')"), rows(&["5"]));
}

#[test]
fn every_type_is_decoded_however_packets_are_split() {
    for payload in [4088, 7, 1] {
        decodes_every_type(&mut open(&Server::start(Behaviour { payload, ..Behaviour::default() })));
    }
}

#[test]
fn the_rows_before_an_error_are_kept() {
    let server = Server::start(Behaviour::default());
    stops_at_the_first_error(&mut open(&server));
    assert!(!server.state().batches.iter().any(|batch| batch.contains("select 4")));
}

#[test]
fn long_scripts_go_as_they_are_and_long_values_come_back() {
    let server = Server::start(Behaviour::default());
    let text = "é😀".repeat(9000);
    let script = format!("select /* as it is */\r\n  cast(N'{text}' as xml);");
    assert_eq!(run(&mut open(&server), &script), rows(&[&text]));
    assert!(server.state().batches.contains(&script));
}

#[test]
fn money_that_the_driver_would_round_is_unsupported() {
    let mut target = open(&Server::start(Behaviour::default()));
    let answer = run(&mut target, "select cast(922337203685477.5807 as money) select 1");
    assert!(matches!(&answer, Ok(Outcome::Unsupported(what)) if what.contains("money")), "{answer:?}");
    assert_eq!(run(&mut target, "select 2"), rows(&["2"]));
}

#[test]
fn the_version_is_recorded() {
    assert_eq!(open(&Server::start(Behaviour::default())).version().as_deref(), Some(VERSION));
}
