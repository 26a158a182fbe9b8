//! The T-SQL around the methods: rows, APPLY, namespaces, and values that pass in and out.

use crate::atomic::Kind;
use crate::cast::SqlType;
use crate::document::{Document, NodeKind};
use crate::draw::{Draw, choose};
use crate::sql::Literal;
use crate::table::one_of;
use crate::xquery::Writer;

pub(super) fn script(writer: &mut Writer) -> String {
    writer.may_err = false;
    choose! { writer.draw;
        4 => shred(writer),
        4 => over_table(writer),
        3 => with_namespaces(writer.draw),
        2 => chained(writer),
        4 => scalars(writer.draw),
        4 => misuse(writer.draw),
        1 => under_option(writer.draw),
    }
}

fn query(writer: &Writer, body: &str) -> String {
    Literal(&[writer.prolog(), body].concat()).to_string()
}

fn elements(document: &Document) -> u64 {
    document.select(|node| node.kind == NodeKind::Element)
}

/// A method called on `receiver`, whose context node is the writer's focus. It cannot fail at run time.
fn method(writer: &mut Writer, receiver: &str) -> String {
    let document = writer.document;
    let valued = writer.nodes(document.select(|node| node.value.is_some()), 1);
    choose! { writer.draw;
        3 => {
            let node = writer.narrow(valued).expr().text;
            format!("{receiver}.value({}, 'nvarchar(9)')", query(writer, &node))
        },
        1 => format!("{receiver}.exist({})", query(writer, &valued.expr().text)),
        2 => {
            let nodes = writer.nodes(elements(document), 0).expr().text;
            format!("{receiver}.query({})", query(writer, &nodes))
        },
        1 => {
            let value = writer.one(Kind::String, 1).text;
            format!("{receiver}.query({})", query(writer, &value))
        },
    }
}

/// `nodes()` of `receiver`, whose rows become the writer's focus.
fn rows(writer: &mut Writer, receiver: &str) -> String {
    let nodes = writer.nodes(elements(writer.document), 0);
    writer.focus = nodes.each("");
    format!("{receiver}.nodes({})", query(writer, &nodes.expr().text))
}

fn shred(writer: &mut Writer) -> String {
    let (mut from, mut row) = (rows(writer, "@x") + " t(n)", one_of!(writer.draw, "n|t.n"));
    if writer.draw.percent(35) {
        from += &format!(" {} apply {} u(m)", one_of!(writer.draw, "cross|outer"), rows(writer, "n"));
        row = "m";
    }
    let list = if writer.draw.percent(10) { "count(*)".to_owned() } else { method(writer, row) };
    let filter = choose! { writer.draw;
        5 => String::new(),
        1 => format!(" where {row}.exist('{}') = {}", one_of!(writer.draw, "*|@k
            text()"), one_of!(writer.draw, "0|1|1")),
        1 => format!(" where {row} is {}null", one_of!(writer.draw, "|not |not ")),
    };
    format!("declare @x xml = {}; select {list} from {from}{filter}", Literal(&writer.document.text))
}

/// Two rows, in an order that is settled by their key.
fn over_table(writer: &mut Writer) -> String {
    let (create, table) = choose! { writer.draw; 3 => ("declare @t table", "@t"), 1 => ("create table #t", "#t") };
    let group = SqlType::any(writer.draw);
    let (ty, value, other) =
        (group.name(writer.draw), group.literal(writer.draw), one_of!(writer.draw, "null|''|'<r/>'|'<n>1</n>'"));
    let column = one_of!(writer.draw, "c|c|s.c|id|[c]");
    let select = choose! { writer.draw;
        3 => format!("{} from {table} s", method(writer, "x")),
        3 => format!("x.query('<e>{{sql:column(\"{column}\")}}</e>') from {table} s"),
        1 => format!("x.query('count(//*[. = sql:column(\"id\")]), count(//*[sql:column(\"id\")])') from {table}"),
        1 => format!("id from {table} where x.exist('//*[@k >= sql:column(\"id\")]') = {}", one_of!(writer.draw, "0
            1")),
        1 => format!("id from {table} where {}exists (select 1 from {} t(n))", one_of!(writer.draw, "
            not "), rows(writer, "x")),
        2 => format!("id, n.query('.') from {table} {} apply x.nodes('(//*:n)[1]') t(n)", one_of!(writer.draw, "cross
            outer")),
        1 => format!("x.{} from {table}", one_of!(
            writer.draw,
            r#"value('/r', 'int')|query('sql:column("x")')|query('sql:column("z")')|query('sql:column("z.c")')
            query('1 +')"#
        )),
    };
    let (document, direction) = (Literal(&writer.document.text), one_of!(writer.draw, "| desc"));
    format!(
        "{create} (id int, c {ty}, x xml); insert {table} values (1, {value}, {document}), (2, null, {other}); \
         select {select} order by id{direction}"
    )
}

fn with_namespaces(draw: &mut Draw) -> String {
    let bindings = choose! { draw;
        8 => one_of!(draw, "'u' as p|'u' as p|'v' as p|default 'u'|'u' as p, 'v' as q|'u' as q, 'u' as p
            default 'v', 'u' as p|'u' as [p]"),
        2 => one_of!(
            draw,
            "'u' as xmlns|'u' as xml|'u' as [1]|'' as p|default ''|'u' as p, 'v' as p|default 'u', default 'v'
            'http://www.w3.org/XML/1998/namespace' as p|'http://www.w3.org/XML/1998/namespace' as xml"
        ),
    };
    let document = one_of!(
        draw,
        r#"<r xmlns="u"><a k="1"/></r>|<z:r xmlns:z="u"><z:a z:k="1"/><a/></z:r>
        <r xmlns="u" xmlns:p="v"><a p:k="1"><p:b/></a></r>
        <r xmlns:y="u" xmlns:z="v"><y:a z:k="1"/><z:a/></r>"#
    );
    let prolog = one_of!(draw, r#"||||declare namespace p="v"; |declare default element namespace "v"; "#);
    let body = one_of!(
        draw,
        r#"//p:a|//a|/*/*|/*/*|count(//p:*)|data(//@p:k)|<e>{/*/*}</e>|<p:e/>|<e p:k="1"><f/></e>|<e>{(//@*)[1]}</e>"#
    );
    format!("with xmlnamespaces ({bindings}) select cast('{document}' as xml).query('{prolog}{body}')")
}

/// A method's result goes on to another method, a conversion or a variable.
fn chained(writer: &mut Writer) -> String {
    let markup = writer.markup(1).text;
    let (result, draw) = (format!("@x.query({})", query(writer, &markup)), &mut *writer.draw);
    let next =
        one_of!(draw, "query('/*')|query('count(//node())')|query('//text()')|value('.', 'nvarchar(max)')|exist('/e')");
    let statement = choose! { draw;
        4 => format!("select {result}.{next}"),
        2 => format!("set @x = {result}; select @x.{next}"),
        2 => format!("select cast({result} as {})", one_of!(draw, "nvarchar(max)|varchar(max)|varbinary(max)
            nvarchar(9)")),
    };
    format!("declare @x xml = {}; {statement}", Literal(&writer.document.text))
}

/// T-SQL's own operators and functions, on what `value()` gives.
fn scalars(draw: &mut Draw) -> String {
    let number = |draw: &mut Draw| one_of!(draw, "0|1|2|3|-7|2.5|2e0|null|'2'|2147483647");
    let text = |draw: &mut Draw| one_of!(draw, "'a'|'A'|'a '|'ab'|'B'|''|N'é'|N'e'|N'Δ'|N'δ'|null");
    let comparison = one_of!(draw, "=|=|<>|!=|<|<=|>|>=");
    let numeric =
        format!("@x.value('(//@k)[1]', '{}')", one_of!(draw, "int|int|tinyint|bigint|decimal(5,2)|float|money"));
    let textual = format!("@x.value('.', '{}')", one_of!(draw, "nvarchar(9)|varchar(9)|nvarchar(max)|char(3)"));
    let expression = choose! { draw;
        4 => format!("{numeric} {} {}", one_of!(draw, "+|-|*|/|%"), number(draw)),
        1 => format!("{textual} + {}", text(draw)),
        4 => format!("case when {textual} {comparison} {} then 1 else 0 end", text(draw)),
        2 => format!(
            "case when {}{numeric} {comparison} {} {} @x.exist('/a') = {} then 1 end",
            one_of!(draw, "|not "), number(draw), one_of!(draw, "and|or"), one_of!(draw, "0|1|null")
        ),
        1 => format!("case {numeric} when {} then 'x' when 1 then 'y' else 'z' end", number(draw)),
        2 => format!("{}({textual})", one_of!(draw, "len|datalength")),
        1 => format!("{}({textual}, {})", one_of!(draw, "left|replicate"), one_of!(draw, "0|1|2|-1|null")),
        1 => format!("substring({textual}, {}, {})", one_of!(draw, "0|1|2|-1"), one_of!(draw, "0|1|2|9|-1")),
        1 => format!("charindex({}, {textual})", text(draw)),
        1 => format!("{}({numeric} + {})", one_of!(draw, "char|nchar"), one_of!(draw, "64|127|255")),
    };
    format!(
        "declare @x xml = N'<a k=\"{}\">{}</a>'; select {expression}",
        one_of!(draw, "0|1|2|7"),
        one_of!(draw, "a|a|A|a |ab|é|δ|")
    )
}

/// The methods need some session options to be on, and one to be off.
fn under_option(draw: &mut Draw) -> String {
    draw.variant(
        "set «ansi_nulls¦ansi_padding¦ansi_warnings¦concat_null_yields_null¦numeric_roundabort¦nocount» «on¦off»\nGO\n\
         select cast('<a/>' as xml)«.query('.')¦.exist('a')»",
    )
}

/// Methods called wrongly, or on nothing.
fn misuse(draw: &mut Draw) -> String {
    let statement = one_of!(
        draw,
        r#"select @x.Query('.')|select @x.VALUE('.', 'int')|select @x.nothing('.')|select @x.query()
        select @x.query('.', '.')
        select @x.value('.')|select @x.exist(1)|select @x.query(null)|select @x.query('.' + '')|select @x.query(('.'))
        declare @q varchar(9) = '.'; select @x.query(@q)|declare @q varchar(9) = 'int'; select @x.value('.', @q)
        declare @i int; select @i.query('.')|select @z.query('.')|select @x.nodes('.')|select 1 from @x.nodes('/a')
        select 1 from @x.nodes('/a') t|select 1 from @x.nodes('/a') t(n, m)|select n from @x.nodes('/a') t(n)
        select * from @x.nodes('/a') t(n)|select cast(n as nvarchar(9)) from @x.nodes('/a') t(n)
        select 1 from @x.nodes('1') t(n)
        select 1 from @x.nodes('/a') t(n) where n = 1|select m.query('.') from @x.nodes('/a') t(n)
        print @x.value('.', 'int')
        select n.value('@k', 'int'), n.value('.', 'int') from @x.nodes('/a') as t (n)
        select n.value('*', 'int') from @x.nodes('/a') t(n)
        select n.query('.') from @x.nodes('//@k') t(n)|select n.query('/') from @x.nodes('//text()') t(n)
        select @x.query('sql:variable("@x")')|declare @v sql_variant; select @x.query('sql:variable("@v")')
        select @x.exist('false()'), @x.exist('()'), @x.exist('""')
        select @x.query('.'), @x.value('.', 'int'), @x.exist('.')
        select 1; select @x.query('/a[')|select 1; select @x.value('"x"', 'int')|select @x.query('/a') where 1 = 0
        select @x.value('/a', 'int') where 1 = 0|declare @i int = 1; select @x.query('/a[sql:variable("@i")]')
        declare @i int = 1; select @x.value('/a[sql:variable("@I")]', 'int')|select @x.query(N'.') as r
        select @x.query('.'"#
    );
    let statement =
        if draw.percent(10) { format!("select 0\nGO\ndeclare @x xml; {statement}") } else { statement.to_owned() };
    format!("declare @x xml = {}; {statement}", one_of!(draw, r#"'<a k="1">2</a>'|'<a k="1">2</a>'|''|null"#))
}
