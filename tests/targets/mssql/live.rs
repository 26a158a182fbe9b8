//! Tests against a real server: `XQDIFF_MSSQL='Server=…' cargo test --test targets live -- --ignored`.

use xqdiff_harness::target::Target;
use xqdiff_harness::target::mssql::Mssql;

use super::{answers, isolation, patient};

/// There is no default here: a test must not find a server that it was not given.
fn open() -> Mssql {
    let connection = std::env::var("XQDIFF_MSSQL").expect("XQDIFF_MSSQL names the server to test");
    Mssql::open(connection.parse().unwrap_or_else(|error| panic!("{error}")), &patient()).unwrap()
}

#[test]
#[ignore = "needs a SQL Server, named in XQDIFF_MSSQL"]
fn every_type_is_decoded() {
    answers::decodes_every_type(&mut open());
}

#[test]
#[ignore = "needs a SQL Server, named in XQDIFF_MSSQL"]
fn the_rows_before_an_error_are_kept() {
    answers::stops_at_the_first_error(&mut open());
}

#[test]
#[ignore = "needs a SQL Server, named in XQDIFF_MSSQL"]
fn no_case_sees_what_an_earlier_one_did() {
    isolation::starts_each_case_afresh(&mut open());
}

#[test]
#[ignore = "needs a SQL Server, named in XQDIFF_MSSQL"]
fn the_version_is_recorded() {
    let version = open().version().unwrap();
    assert!(version.contains("SQL"), "{version}");
}
