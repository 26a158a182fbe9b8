use xqdiff::{Dialect, Outcome, built_in};

use crate::Sandbox;
use crate::sandbox::Finished;

const DATA: &str = include_str!("../../examples/sqlxml/shop.sql");
const XSD: &str = include_str!("../../examples/sqlxml/shop.xsd");
const XDR: &str = include_str!("../../examples/sqlxml/shop.xdr");

fn sqlxml(schema: impl AsRef<[u8]>, data: impl AsRef<[u8]>, arguments: &[&str]) -> Finished {
    let sandbox = Sandbox::new();
    sandbox.write("map.xml", schema);
    sandbox.write("data.sql", data);
    sandbox.run(&[&["sqlxml", "--schema", "map.xml", "--data", "data.sql"], arguments].concat())
}

fn xsd(attributes: &str, content: &str) -> String {
    let namespaces = r#"xmlns="http://www.w3.org/2001/XMLSchema" xmlns:m="urn:schemas-microsoft-com:mapping-schema""#;
    format!("<schema {namespaces} {attributes}>\n{content}</schema>")
}

#[test]
fn both_schema_languages_give_the_same_view() {
    let view = r#"<Customer Id="C-1" Name="Café Nord" Member="1"><Order Day="2024-01-05" Total="9.5"/><Order Day="2024-03-01" Total="120"/></Customer>
<Customer Id="C-2" Name="Birch &amp; Co" Member="0"><Order Day="2024-02-10" Total="20"/></Customer>
<Customer Id="C-3" Name="Corner Store"/>
"#;
    for schema in [XSD, XDR] {
        assert_eq!(sqlxml(schema, DATA, &["/Customer"]).exits(0).stdout, view);
    }
}

#[test]
fn the_translation_has_the_documented_conversions_and_needs_no_data() {
    let sandbox = Sandbox::new();
    sandbox.write("shop.xsd", XSD);
    let run =
        sandbox.run(&["sqlxml", "--schema", "shop.xsd", "--sql", r#"Customer[@Id="C-1"][Order/@Total * 2 > 98]"#]);
    let sql = "SELECT Customers.Id\nFROM Customers\n\
        WHERE Customers.Id IS NOT NULL AND (N'C-' + CONVERT(nvarchar(4000), Customers.Id, 126) = N'C-1') \
        AND EXISTS (SELECT 1 FROM Orders WHERE Orders.CustomerId = Customers.Id AND Orders.Total IS NOT NULL \
        AND (CONVERT(float(53), CONVERT(money, Orders.Total)) * CONVERT(float(53), 2) > CONVERT(float(53), 98)))\n\
        ORDER BY Customers.Id\n";
    assert_eq!(run.exits(0).stdout, sql);
}

#[test]
fn an_error_answer_names_its_rule_and_the_standard_has_none() {
    sqlxml(XSD, DATA, &["Customer[3]"]).exits(1).prints("sqlxml.nodeset.no-position");
    sqlxml(XSD, DATA, &["--sql", "Customer[@Id = 1]"]).exits(1).prints("sqlxml.example.prefix.number-is-error");
    sqlxml(XSD, DATA, &["Customer[@Name > 1]"]).exits(1).prints("Msg 8114").prints("sqlxml.error.non-numeric-string");
    sqlxml(XSD, DATA, &["Customer[@Name"]).exits(1).prints("expected `]` at character 15");
    let standard = sqlxml(XSD, DATA, &["--dialect", "w3c", "Customer[3]"]).exits(0);
    assert_eq!(standard.stdout, "<Customer Id=\"C-3\" Name=\"Corner Store\"/>\n");
}

#[test]
fn bad_files_end_with_status_2_and_the_place() {
    sqlxml(XSD.replace("</xsd:sequence>", ""), DATA, &["Customer"]).exits(2).complains("map.xml:23:");
    sqlxml("<schema/>", DATA, &["Customer"]).exits(2).complains("map.xml:1: <schema> is neither");
    sqlxml(XSD, "select 1\ninsert values", &["Customer"]).exits(2).complains("data.sql:2: Msg 156");
    for annotation in ["use-cdata", "max-depth", "overflow-field", "hidde"] {
        let schema = XSD.replace("sql:prefix", &format!("sql:{annotation}"));
        sqlxml(schema, DATA, &["Customer"]).exits(2).complains(&format!("unsupported: sql:{annotation}, at line 20"));
    }
    sqlxml(XDR.replace("sql:id-prefix", "sql:hide"), DATA, &["Customer"]).exits(2).complains("unsupported: sql:hide");
}

#[test]
fn files_are_read_as_windows_tools_save_them() {
    let utf16 = |text: &str| -> Vec<u8> {
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let latin1 = |text: &str| -> Vec<u8> { text.chars().map(|c| u8::try_from(c).unwrap()).collect() };
    let schema = XSD.replace("\"C-\"", "\"é\"");
    for (schema, data) in [
        (utf16(&schema.replace("UTF-8", "UTF-16")), latin1(DATA)),
        (latin1(&schema.replace("UTF-8", "ISO-8859-1")), utf16(DATA)),
    ] {
        assert_eq!(sqlxml(schema, data, &["Customer[@Name = 'café nord']/@Id"]).exits(0).stdout, "é1\n");
    }
}

#[test]
fn the_view_has_wrappers_lists_markup_and_escapes_but_no_hidden_node() {
    let schema = xsd(
        r#"targetNamespace="urn:t""#,
        r#"<annotation><appinfo><m:relationship name="R" parent-key="k" child="U" child-key="p"/></appinfo></annotation>
        <element name="T"><complexType>
          <sequence>
            <element name="All" m:is-constant="1"><complexType><sequence>
              <element name="r" m:relationship="R" m:key-fields="r"/>
            </sequence></complexType></element>
            <element name="x" type="anyType"/><element name="s"/><element name="h" m:field="k" m:hide="1"/>
          </sequence>
          <attribute name="ids" type="IDREFS" m:relationship="R" m:field="p" m:prefix="u"/>
          <attribute name="s"/><attribute name="b"/><attribute name="none" m:mapped="0"/>
        </complexType></element>"#,
    );
    let data = r#"create table T (k int, x xml, s varchar(9), b binary(2)) create table U (p int, r real)
        insert T values (1, '<i>&lt;</i>', '<"' + char(9), 0x00FF), (2, null, null, null) insert U values (1, 0.2), (1, -1)"#;
    let view = sqlxml(schema, data, &["--xmlns", "t=urn:t", "t:T[h >= $least]", "--param", "least=1"]).exits(0).stdout;
    assert_eq!(
        view,
        "<y0:T xmlns:y0=\"urn:t\" ids=\"u1 u1\" s=\"&lt;&quot;&#x09;\" b=\"AP8=\">\
         <All><r>-1</r><r>0.2</r></All><x><i>&lt;</i></x><s>&lt;\"\t</s></y0:T>\n\
         <y0:T xmlns:y0=\"urn:t\"><All/></y0:T>\n"
    );
}

#[test]
fn a_script_runs_as_a_case_only_while_its_halves_agree() {
    let script = sqlxml(XSD, DATA, &["--script", "Customer[@Name != 'a\ngo\n'][not(Order)]"]).exits(0).stdout;
    let eval = |script: &str| Sandbox::new().run_with_input(&["eval"], script);
    assert_eq!(eval(&script).exits(0).stdout, "3\n");
    assert_eq!(eval(&script.replace('\n', "\r\n")).exits(0).stdout, "3\n");
    eval(&script.replace("NOT EXISTS", "EXISTS")).exits(2).complains("its own translation");
    assert_eq!(eval("select '\n-- sqlxml: T\n'").exits(0).stdout, "\n-- sqlxml: T\n\n");
}

#[test]
fn a_mapping_that_multiplies_is_refused_at_the_limit() {
    let level = |n: usize| {
        let members = format!(r#"<element name="a" type="t{0}"/><element name="b" type="t{0}"/>"#, n + 1);
        format!(r#"<complexType name="t{n}"><sequence>{members}</sequence></complexType>"#)
    };
    let types = (0..60).map(level).collect::<String>() + r#"<complexType name="t60"/><element name="T" type="t0"/>"#;
    sqlxml(xsd("", &types), "", &["T"]).exits(2).complains("limit");
}

/// A server sees only the statement, so that must give the corpus's answers as well.
#[test]
fn the_statements_of_the_corpus_give_what_their_directives_do() {
    let answer = |sql: &str| match xqdiff::run(sql, &Dialect::server()).outcome {
        Outcome::Rows(rows) => Some(Ok(rows)),
        Outcome::Error { error, .. } if error.number != 0 => Some(Err(error.number)),
        _ => None,
    };
    let mut compared = 0;
    for entry in built_in::corpus().unwrap().iter().flat_map(|suite| &suite.entries) {
        let sql = &entry.request.sql;
        if let Some(direct) = sql.contains("-- sqlxml:").then(|| answer(sql)).flatten() {
            assert_eq!(answer(&sql.replace("-- sqlxml:", "--")), Some(direct), "{sql}");
            compared += 1;
        }
    }
    assert!(compared > 200, "{compared}");
}
