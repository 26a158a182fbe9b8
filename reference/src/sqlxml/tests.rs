//! Three views, each with queries and the keys that SQLXML and XPath 1.0 select.

use super::{Query, Schema};
use crate::{Dialect, Outcome, run};

const ERROR: &str = "error";

#[track_caller]
fn check(data: &str, schema: &str, queries: &[(&str, &str, &str)]) {
    let keys = |script: &str, dialect| match run(script, &dialect).outcome {
        Outcome::Rows(rows) => rows.into_iter().flatten().flatten().collect::<Vec<_>>().join(" "),
        Outcome::Error { .. } => ERROR.to_owned(),
        Outcome::Unsupported(construct) => construct,
    };
    for &(xpath, sqlxml, standard) in queries {
        let script = Query::new(Schema::Xsd(schema), xpath).script(data, None).unwrap();
        assert_eq!(keys(&script.text, Dialect::server()), sqlxml, "{xpath}");
        assert_eq!(keys(&script.text, Dialect::w3c()), standard, "{xpath} by the standard");
        let translated = script.translated.map(|sql| keys(&sql, Dialect::server()));
        assert_eq!(translated.as_deref().unwrap_or(ERROR), sqlxml, "{xpath} as T-SQL");
    }
}

fn view(data: &str, schema: &str, xpath: &str) -> String {
    Query::new(Schema::Xsd(schema), xpath).evaluate(data, &Dialect::server()).unwrap()
}

#[test]
fn types_and_null() {
    let data = "create table Item (Id int primary key, Code nvarchar(10), Price money, Qty int, Gone bit)
        insert Item values (1, N'9', 9.5, 11, 0), (2, N'10', 100, null, 1), (3, N'ab ', 20, 5, null)";
    let schema = r#"<element name="Item" sql:key-fields="Id"><complexType>
        <attribute name="Id" type="ID" sql:prefix="I-"/><attribute name="Code"/><attribute name="Qty"/>
        <attribute name="Price" type="decimal"/><attribute name="Gone" type="boolean"/></complexType></element>"#;
    let queries = [
        ("Item[@Id='I-2']", "2", "2"),
        ("Item[@Id=2]", ERROR, ""),
        ("Item[@Price * @Qty > 98]", "1 3", "1 3"),
        ("Item[@Code > '10']", "1 3", ""),
        ("Item[@Code > 9]", ERROR, "2"),
        ("Item[@Code = 'AB']", "3", ""),
        ("Item[@Gone = true()]", "1 2", "1 2"),
        ("Item[number(@Gone) = true()]", "2", "2"),
        ("Item[@Qty != 5]", "1", "1"),
        ("Item[not(@Qty = 5)]", "1 2", "1 2"),
        ("Item[@Price div (@Qty - 5) > 0]", ERROR, "1 3"),
    ];
    check(data, schema, &queries);
}

#[test]
fn nesting_under_a_constant_element() {
    let data = "create table Cust (Id int primary key, Name nvarchar(10))
        create table Ord (Id int primary key, CustId int, Total int)
        insert Cust values (3, N'Cy'), (1, N'Ann'), (2, N'Bo') insert Ord values (11, 1, 50), (10, 1, 5), (12, 2, 7)";
    let schema = r#"<annotation><appinfo>
          <sql:relationship name="R" parent="Cust" parent-key="Id" child="Ord" child-key="CustId"/>
        </appinfo></annotation>
        <element name="Cust" sql:key-fields="Id"><complexType>
          <sequence><element name="Orders" sql:is-constant="1"><complexType><sequence>
            <element name="Ord" sql:relation="Ord" sql:relationship="R" sql:key-fields="Id">
              <complexType><attribute name="Id" type="int"/><attribute name="Total" type="int"/></complexType>
            </element>
          </sequence></complexType></element></sequence>
          <attribute name="Id" type="int"/><attribute name="Name" type="string"/>
        </complexType></element>"#;
    let expected = r#"<Cust Id="1" Name="Ann"><Orders><Ord Id="10" Total="5"/><Ord Id="11" Total="50"/></Orders></Cust>
<Cust Id="2" Name="Bo"><Orders><Ord Id="12" Total="7"/></Orders></Cust>
<Cust Id="3" Name="Cy"><Orders/></Cust>
"#;
    assert_eq!(view(data, schema, "/Cust"), expected);
    let queries = [
        ("Cust[Orders/Ord/@Total > 10]", "1", "1"),
        ("Cust[Orders/Ord/@Total + 0 > 10]", "1", ""),
        ("Cust[not(Orders/Ord)]", "3", "3"),
        ("Cust[Orders/Ord = false()]", "3", "3"),
        ("Cust/Orders/Ord[../../@Name = 'Bo']", "12", "12"),
        ("Cust/Orders[Ord]", ERROR, "1 2"),
        ("Cust[1]", ERROR, "1"),
        ("Cust[@Phone]", ERROR, ""),
    ];
    check(data, schema, &queries);
}

#[test]
fn dates_and_times() {
    let data = "create table Ev (Id int primary key, Moment datetime, Txt nvarchar(40))
        insert Ev values (1, '2024-02-29T23:59:59.999', N'2024-02-29T08:00:00.1234567+09:00'),
            (2, '2024-01-05T06:07:08.005', N'08:30:00')";
    let schema = r#"<element name="Ev" sql:key-fields="Id"><complexType>
        <attribute name="Id" type="int"/><attribute name="Day" type="date" sql:field="Moment"/>
        <attribute name="Clock" type="time" sql:field="Moment"/><attribute name="Zoned" type="time" sql:field="Txt"/>
        </complexType></element>"#;
    let expected = r#"<Ev Id="1" Day="2024-03-01" Clock="00:00:00" Zoned="08:00:00.1234567+09:00"/>
<Ev Id="2" Day="2024-01-05" Clock="06:07:08.007" Zoned="08:30:00"/>
"#;
    assert_eq!(view(data, schema, "/Ev"), expected);
    let queries = [
        ("Ev[@Day >= '2024-02-01']", "1", ""),
        ("Ev[@Day = '2024-02-29']", "", ""),
        ("Ev[@Clock < '06:07:08.006']", "1", ""),
        ("Ev[@Zoned > '08:15']", "2", ""),
        ("Ev[@Day > 2024]", ERROR, ""),
    ];
    check(data, schema, &queries);
}
