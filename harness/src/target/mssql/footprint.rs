//! What a script may leave behind on a server, judged from its words.
//!
//! The reference's parser will not do, since scripts that it does not support run here too.

/// How far a script's effects can go, beyond the objects that it names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    #[default]
    Objects,
    /// Options, transactions or cursors, which end with the connection.
    Session,
    /// Anything in the database.
    Database,
    /// Other databases, or the server itself.
    Server,
}

/// Tables come first, since a collection cannot be dropped while a table uses it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Table,
    Collection,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Object {
    kind: Kind,
    name: Vec<String>,
}

#[derive(Debug, Default)]
pub(super) struct Footprint {
    /// The objects that the script creates, in the order in which to drop them.
    pub(super) created: Vec<Object>,
    /// The objects that it creates, fills or drops.
    pub(super) written: Vec<Object>,
    /// Whether it drops objects itself.
    pub(super) drops: bool,
    pub(super) reach: Reach,
}

impl Object {
    pub(super) fn drop_statement(&self) -> String {
        match self.kind {
            Kind::Table => format!("drop table {}", self.quoted()),
            Kind::Collection => format!("drop xml schema collection {}", self.quoted()),
        }
    }

    /// A query that gives a row if the object exists.
    pub(super) fn existence_query(&self) -> String {
        let literal = |text: &str| format!("N'{}'", text.replace('\'', "''"));
        match self.kind {
            Kind::Table => format!("select 1 where object_id({}) is not null", literal(&self.quoted())),
            Kind::Collection => {
                let name = self.name.last().map_or("", String::as_str);
                format!("select 1 from sys.xml_schema_collections where name = {}", literal(name))
            }
        }
    }

    pub(super) fn quoted(&self) -> String {
        self.name.iter().map(|part| bracket(part)).collect::<Vec<_>>().join(".")
    }
}

impl Footprint {
    pub(super) fn of(script: &str) -> Self {
        let mut footprint = Self::default();
        let tokens = tokens(script);
        let mut rest = tokens.as_slice();
        while let Some((first, after)) = rest.split_first() {
            rest = after;
            if let Token::Word(word) = first {
                let reach = footprint.statement(word, &mut rest);
                footprint.reach = footprint.reach.max(reach);
            }
        }
        footprint.created.reverse();
        footprint.created.sort_by_key(|object| object.kind);
        footprint
    }

    /// Notes the objects of a statement that starts with `word`, if one does.
    fn statement(&mut self, word: &str, rest: &mut &[Token]) -> Reach {
        let verb = word.to_ascii_lowercase();
        match verb.as_str() {
            "use" | "backup" | "restore" | "dbcc" | "kill" | "reconfigure" | "shutdown" => Reach::Server,
            "create" | "alter" | "drop" if ["database", "login", "server"].iter().any(|kind| take(rest, kind)) => {
                Reach::Server
            }
            "create" | "drop" if take(rest, "table") => self.objects(&verb, Kind::Table, rest),
            "create" | "drop" if take(rest, "xml schema collection") => self.objects(&verb, Kind::Collection, rest),
            "insert" if !take(rest, "top") => {
                take(rest, "into");
                self.objects(&verb, Kind::Table, rest)
            }
            "create" | "drop" | "alter" | "insert" | "into" | "update" | "delete" | "merge" | "truncate" => {
                while ["table", "from", "into"].iter().any(|filler| take(rest, filler)) {}
                if is_foreign(&name(&mut { *rest })) { Reach::Server } else { Reach::Database }
            }
            "exec" | "execute" | "grant" | "deny" | "revoke" => Reach::Database,
            "set" if !matches!(rest.first(), Some(Token::Variable)) => Reach::Session,
            "tran" | "transaction" | "cursor" => Reach::Session,
            _ => Reach::Objects,
        }
    }

    fn objects(&mut self, verb: &str, kind: Kind, rest: &mut &[Token]) -> Reach {
        take(rest, "if exists");
        self.drops |= verb == "drop";
        loop {
            let object = Object { kind, name: name(rest) };
            if is_foreign(&object.name) {
                return Reach::Server;
            }
            // A table variable has no name here.
            if !object.name.is_empty() {
                self.created.extend((verb == "create").then(|| object.clone()));
                self.written.push(object);
            }
            match rest {
                [Token::Mark(','), after @ ..] => *rest = after,
                _ => return Reach::Objects,
            }
        }
    }
}

#[derive(Debug)]
enum Token<'a> {
    Word(&'a str),
    Quoted(String),
    Variable,
    /// Any other character; `'` stands for a whole string.
    Mark(char),
}

fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let is_in_word = |next: char| next.is_alphanumeric() || "_@#$".contains(next);
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let rest = &text[first.len_utf8()..];
        text = match first {
            '-' if rest.starts_with('-') => rest.trim_start_matches(|next| next != '\n' && next != '\r'),
            '/' if rest.starts_with('*') => after_comment(&rest[1..]),
            '\'' | '"' | '[' => {
                let (content, rest) = delimited(rest, if first == '[' { ']' } else { first }).unwrap_or_default();
                tokens.push(if first == '\'' { Token::Mark(first) } else { Token::Quoted(content) });
                rest
            }
            // A keyword may follow a number without a space.
            _ if is_in_word(first) && !first.is_ascii_digit() => {
                let rest = rest.trim_start_matches(is_in_word);
                tokens.push(if first == '@' { Token::Variable } else { Token::Word(&text[..text.len() - rest.len()]) });
                rest
            }
            _ => {
                tokens.extend((!first.is_whitespace()).then_some(Token::Mark(first)));
                rest
            }
        };
    }
    tokens
}

fn after_comment(mut text: &str) -> &str {
    let mut depth = 1_usize;
    while let Some(mark) = text.find(['/', '*']).filter(|_| depth > 0) {
        text = &text[mark..];
        (depth, text) = match text.get(..2) {
            Some("/*") => (depth + 1, &text[2..]),
            Some("*/") => (depth - 1, &text[2..]),
            _ => (depth, &text[1..]),
        };
    }
    if depth == 0 { text } else { "" }
}

/// The text up to `close`, which stands for itself where it is doubled, and what follows.
pub(super) fn delimited(mut text: &str, close: char) -> Option<(String, &str)> {
    let mut content = String::new();
    loop {
        let (piece, rest) = text.split_once(close)?;
        content.push_str(piece);
        let Some(rest) = rest.strip_prefix(close) else {
            return Some((content, rest));
        };
        content.push(close);
        text = rest;
    }
}

/// Consumes the keywords, if they all come next.
fn take(rest: &mut &[Token], keywords: &str) -> bool {
    let mut tokens = rest.iter();
    let is_next = |keyword| matches!(tokens.next(), Some(Token::Word(word)) if word.eq_ignore_ascii_case(keyword));
    let found = keywords.split(' ').all(is_next);
    if found {
        *rest = tokens.as_slice();
    }
    found
}

/// Consumes a name and gives its parts. `a..b` has three.
fn name(rest: &mut &[Token]) -> Vec<String> {
    let mut parts = Vec::new();
    loop {
        match rest {
            [Token::Word(word), ..] => parts.push((*word).to_owned()),
            [Token::Quoted(word), ..] => parts.push(word.clone()),
            [Token::Mark('.'), after @ ..] => {
                parts.push(String::new());
                *rest = after;
                continue;
            }
            _ => return parts,
        }
        *rest = &rest[1..];
        let [Token::Mark('.'), after @ ..] = rest else { return parts };
        *rest = after;
    }
}

/// Whether the name is of an object in another database, or of a global temporary table.
fn is_foreign(name: &[String]) -> bool {
    name.len() > 2 || name.last().is_some_and(|last| last.starts_with("##"))
}

fn bracket(identifier: &str) -> String {
    format!("[{}]", identifier.replace(']', "]]"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn created_objects_are_dropped_in_a_safe_order() {
        let script = "CREATE XML SCHEMA COLLECTION c AS ''\nGO\ncreate table dbo . a (x xml(c)) create/**/table [b]]; --](y int)";
        let drops: Vec<_> = Footprint::of(script).created.iter().map(Object::drop_statement).collect();
        assert_eq!(drops, ["drop table [b]]; --]", "drop table [dbo].[a]", "drop xml schema collection [c]"]);
    }

    #[test]
    fn every_object_that_is_written_is_named() {
        let footprint = Footprint::of("insert a values (1) insert into @v values (2) drop table if exists b, \"c'\"");
        assert_eq!(footprint.written.iter().map(Object::quoted).collect::<Vec<_>>(), ["[a]", "[b]", "[c']"]);
        assert_eq!(footprint.written[2].existence_query(), "select 1 where object_id(N'[c'']') is not null");
        assert!(footprint.created.is_empty() && footprint.drops);
    }

    #[test]
    fn reach_comes_from_keywords_alone() {
        for (script, reach) in [
            ("select 'use x', [exec], @drop -- alter\n/* /* */ update */ set @x = 1", Reach::Objects),
            ("select 'not closed; use x", Reach::Objects),
            ("set language german", Reach::Session),
            ("begin tran", Reach::Session),
            ("select 1exec('x')", Reach::Database),
            ("select 1 a into t", Reach::Database),
            ("create view v as select 1 a", Reach::Database),
            ("insert top (1) t values (1)", Reach::Database),
            ("use master", Reach::Server),
            ("drop database shop", Reach::Server),
            ("drop table t, shop..orders", Reach::Server),
            ("delete from shop.dbo.orders", Reach::Server),
            ("insert ##all values (1)", Reach::Server),
        ] {
            assert_eq!(Footprint::of(script).reach, reach, "{script}");
        }
    }
}
