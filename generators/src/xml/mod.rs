//! The `xml` family: text or bytes become an XML value, which becomes text or bytes again.

mod faults;
mod markup;

use crate::case::{Case, Subject, Variants};
use crate::draw::{Draw, choose};
use crate::family::Family;
use crate::law::{Law, LawCheck, Relation};
use crate::request::Request;
use crate::shrink::{self, Grammar};
use crate::sql;
use crate::table::one_of;
use markup::{Markup, Repertoire};

#[derive(Clone)]
struct Conversion {
    /// A T-SQL expression of type xml.
    value: String,
    /// The script, before and after that expression.
    frame: (String, String),
}

pub(crate) fn case(draw: &mut Draw) -> Case {
    let faulty = draw.uses("malformed xml") && draw.percent(30);
    let (source, frame) = choose! { draw;
        40 => (source(draw, faulty), frame(draw, faulty)),
        2 => (nested(draw), frame(draw, true)),
        4 => tight_fit(draw),
        2 => code_page(draw),
        2 => return Case::plain(Family::Xml, misuse(draw)),
    };
    let value = choose! { draw;
        20 => format!("cast({source} as xml)"),
        12 => format!("convert(xml, {source}, 1)"),
        3 => format!("convert(xml, {source}{})", draw.pick(&["", ", 0"])),
        2 if !source.contains("DOCTYPE") => format!("convert(xml, {source}, {})", draw.pick(&["2", "3", "null"])),
        1 if !faulty => {
            format!("{}convert(xml, {source}, {})", draw.pick(&["", "try_"]), draw.pick(&["4", "-1", "126"]))
        },
        2 => format!("try_cast({source} as xml)"),
        1 => format!("try_convert(xml, {source}, 1)"),
        3 => return Case::plain(Family::Xml, format!("declare @x xml = {source}; {}@x{}", frame.0, frame.1)),
        1 => return Case::plain(Family::Xml, stored(&source, &frame)),
    };
    Case::new(Conversion { value, frame })
}

fn stored(source: &str, (before, after): &(String, String)) -> String {
    format!("declare @t table (x xml); insert into @t values ({source}); {before}x{after} from @t")
}

/// A string or binary expression that holds XML.
fn source(draw: &mut Draw, faulty: bool) -> String {
    let text = |draw: &mut Draw, repertoire, depth, encodings: &[&str]| {
        let markup = Markup::new(draw, repertoire, depth);
        if faulty {
            return markup.with_fault();
        }
        let text = markup.well_formed();
        declaration(draw, encodings) + &text
    };
    let utf16 = |text: String, unit: fn(u16) -> [u8; 2]| sql::binary(text.encode_utf16().flat_map(unit));
    choose! { draw;
        24 => {
            let mark = if draw.percent(4) { "\u{FEFF}" } else { "" };
            let text = text(draw, Repertoire::Unicode, 2, &["utf-16", "UTF-16", "ucs-2", "utf-8", "iso-8859-1"]);
            sql::string(&format!("{mark}{text}"), true)
        },
        8 => sql::string(&text(draw, Repertoire::Ascii, 2, &["utf-8", "UTF-8", "us-ascii", "utf-16"]), false),
        4 => sql::string(&text(draw, Repertoire::Windows1252, 1, &["windows-1252", "iso-8859-1", "utf-8"]), false),
        2 if draw.uses("binary sources") => {
            let text = text(draw, Repertoire::Unicode, 0, &["utf-8", "utf-16", "windows-1252"]);
            sql::binary(draw.pick(&["", "\u{FEFF}"]).bytes().chain(text.into_bytes()))
        },
        2 if draw.uses("binary sources") => {
            let text = text(draw, Repertoire::Unicode, 0, &["utf-16", "utf-8"]);
            let order = if draw.percent(70) { u16::to_le_bytes } else { u16::to_be_bytes };
            utf16(format!("\u{FEFF}{text}"), order)
        },
        2 if draw.uses("binary sources") => {
            let text = format!("<a>{}</a>", Markup::new(draw, Repertoire::Windows1252, 1).well_formed());
            format!("cast({} as varbinary(max))", sql::string(&text, draw.percent(50)))
        },
        1 => one_of!(draw, "''|N''|' '|0x|null|0xFFFE|0xEFBBBF|0xFFFE3C|0x3C613EC03C2F613E").to_owned(),
    }
}

fn declaration(draw: &mut Draw, encodings: &[&str]) -> String {
    choose! { draw;
        16 => String::new(),
        1 => draw.pick(&["<?xml version=\"1.0\"?>", "<?xml version='1.0' standalone='yes' ?>\n"]).to_owned(),
        3 if draw.uses("encodings") => format!("<?xml version=\"1.0\" encoding=\"{}\"?>", draw.pick(encodings)),
    }
}

/// Elements nested to about the limit of 128 levels.
fn nested(draw: &mut Draw) -> String {
    let levels = draw.within(126..=129);
    let innermost = draw.pick(&["", "x", "<b/>", "<b k=\"1\"/>", "<!--c-->", " "]);
    format!("replicate('<a>', {levels}) + '{innermost}' + replicate('</a>', {levels})")
}

/// A value whose serialized length is known, and a target within one unit of it.
fn tight_fit(draw: &mut Draw) -> (String, (String, String)) {
    let body = draw.pick(&["x", "xyz", "&amp;", "&lt;&gt;", "é", "€", "&#x0D;", "&#x20;", "😀", "<b/>"]);
    let text = if draw.percent(80) { format!("<a>{body}</a>") } else { body.to_owned() };
    let units = text.encode_utf16().count();
    let (kind, fit) = choose! { draw;
        3 => (draw.pick(&["nvarchar", "nchar"]), units),
        3 => (draw.pick(&["varchar", "char"]), units),
        2 => (draw.pick(&["varbinary", "binary"]), 2 * units + 2),
    };
    let size = (fit + draw.below(3) - 1).max(1);
    let cast = draw.pick(&["cast", "cast", "cast", "try_cast"]);
    (sql::string(&text, true), (format!("select {cast}("), format!(" as {kind}({size}))")))
}

/// A character that Windows-1252 has, has a look-alike for, or lacks, and a target in that code page.
fn code_page(draw: &mut Draw) -> (String, (String, String)) {
    let text = draw.variant("«<a>%</a>¦<a k=\"%\"/>¦<!--%-->¦%»");
    let character = one_of!(draw, "é|€|™|Ā|ł|∞|Ａ|−|Δ|я|日|😀|&#x100;");
    let target = one_of!(draw, " as varchar(max))| as varchar(20))| as char(20))");
    (sql::string(&text.replace('%', character), true), ("select cast(".to_owned(), target.to_owned()))
}

/// What becomes of the value. With `plainly`, nothing that could raise a second error.
fn frame(draw: &mut Draw, plainly: bool) -> (String, String) {
    let target = choose! { draw;
        10 => "nvarchar(max)",
        3 => "varbinary(max)",
        5 if !plainly => "varchar(max)",
        2 if !plainly => one_of!(draw, "nvarchar|varchar|varbinary|nchar(40)|char(40)|binary(60)|nvarchar(4000)"),
    };
    let (before, after) = choose! { draw;
        10 => ("select ".to_owned(), String::new()),
        12 => ("select cast(".to_owned(), format!(" as {target})")),
        4 => (format!("select convert({target}, "), draw.pick(&[", 1)", ", 1)", ", 0)", ")"]).to_owned()),
        1 if !plainly => {
            ("select convert(nvarchar(max), ".to_owned(), draw.pick(&[", 2)", ", 3)", ", null)"]).to_owned())
        },
        1 => ("select try_cast(".to_owned(), format!(" as {target})")),
        1 => ("select datalength(cast(".to_owned(), format!(" as {target}))")),
        2 => ("select ".to_owned(), ".value('.', 'nvarchar(max)')".to_owned()),
        3 => ("select ".to_owned(), draw.variant(".query('«.¦*¦//text()¦*/node()¦count(//node())¦data(//@*)»')")),
    };
    (before, after)
}

/// The xml type where T-SQL does not take it.
fn misuse(draw: &mut Draw) -> String {
    let other = draw.pick(&["int", "bit", "float", "decimal(9,2)", "money", "date", "datetime", "uniqueidentifier"]);
    let statement = choose! { draw;
        2 => format!("select cast(@x as {})", draw.pick(&[other, other, "text", "ntext", "image", "sql_variant"])),
        2 => format!("declare @v {other}; select {}cast(@v as xml)", draw.pick(&["", "try_"])),
        4 => {
            format!("declare @v {} = @x; select @v", draw.pick(&[other, "nvarchar(max)", "varchar(9)", "varbinary(max)"]))
        },
        1 => format!("declare @v {other}; set @x = @v; select @x"),
        2 => draw.variant("select 1 where @x «= @x¦= '<a/>'¦<> N'x'¦< 1¦is null¦is not null»"),
        1 => format!("select {}", draw.pick(&["@x + 'a'", "@x + @x", "len(@x)", "left(@x, 1)", "-@x"])),
        1 => "declare @t table (x xml); insert into @t values (@x); select x from @t order by x".to_owned(),
    };
    format!("declare @x xml = '<a/>'; {statement}")
}

/// The law that the xml `value`, a T-SQL expression, survives being serialized.
fn round_trip(value: &str, through: &str) -> LawCheck {
    let again = format!("select cast(cast({value} as {through}(max)) as xml)");
    let requests = vec![Request::new(format!("select {value}")), Request::new(again)];
    LawCheck { law: Law::RoundTrip, requests, relation: Relation::Survives }
}

impl Subject for Conversion {
    fn family(&self) -> Family {
        Family::Xml
    }

    fn request(&self) -> Request {
        Request::new([&*self.frame.0, &self.value, &self.frame.1].concat())
    }

    fn smaller<'a>(&'a self, script: &'a str) -> Variants<'a> {
        let values = shrink::variants(&self.value, Grammar::Sql).filter(|value| is_conversion(value));
        let frames = shrink::variants(script, Grammar::SqlFrame).map(|sql| Case::plain(Family::Xml, sql));
        Box::new(values.map(|value| Case::new(Self { value, frame: self.frame.clone() })).chain(frames))
    }

    fn laws(&self) -> Vec<LawCheck> {
        let described = format!(
            "declare @x xml = {}; \
             select cast(@x as nvarchar(max)), @x.value('.', 'nvarchar(max)'), @x.value('count(//*)', 'int'); \
             select a.value('.', 'nvarchar(max)') from @x.nodes('//@*') t(a)",
            self.value
        );
        let through =
            if self.frame.0.contains("binary") || self.frame.1.contains("binary") { "varbinary" } else { "nvarchar" };
        vec![
            round_trip(&self.value, through),
            LawCheck::new(Law::IndependentParse, Request::new(described), Relation::Describes),
        ]
    }
}

/// Whether a shrunken value is still of type xml, as its laws assume.
fn is_conversion(value: &str) -> bool {
    value.ends_with(" as xml)") || value.trim_start_matches("try_").starts_with("convert(xml,")
}
