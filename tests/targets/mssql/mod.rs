//! The `mssql` target, against the test server and, on request, against a real one.

mod answers;
mod campaigns;
mod connecting;
mod faults;
mod freetds;
mod isolation;
mod live;

use std::time::Duration;

use xqdiff_harness::target::mssql::Mssql;
use xqdiff_harness::target::{Failure, Settings};

use crate::tds::Server;

const TRUST: &str = "TrustServerCertificate=true";

/// Creates a collection and a table that depends on it, and gives the row `7`.
const TYPED: &str = r#"
create xml schema collection c as
  '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="n" type="xs:int"/></xs:schema>'
GO
create table t (x xml(c))
GO
insert into t values ('<n>007</n>')
select x.value('(/n)[1]', 'varchar(9)') from t
"#;

/// Settings under which a busy machine causes no time-out.
fn patient() -> Settings {
    Settings { timeout: Duration::from_secs(120), ..Settings::default() }
}

fn open_with(server: &Server, connection: &str, settings: &Settings) -> Result<Mssql, Failure> {
    Mssql::open(server.connection(connection).parse().unwrap(), settings)
}

fn open(server: &Server) -> Mssql {
    open_with(server, TRUST, &patient()).unwrap()
}
