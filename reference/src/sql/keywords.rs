//! The reserved words, which cannot be names.

/// Those that the parser reads wherever they can stand, so that anywhere else they are an error.
#[rustfmt::skip]
const MODELLED: &[&str] = &[
    "and", "as", "asc", "begin", "between", "by", "case", "coalesce", "convert", "create", "cross", "declare", "desc",
    "drop", "else", "end", "exists", "from", "if", "in", "inner", "insert", "is", "join", "key", "left", "like", "not",
    "null", "nullif", "on", "or", "order", "outer", "primary", "print", "schema", "select", "set", "table", "then",
    "top", "try_convert", "union", "use", "values", "when", "where",
];

/// Those that may begin something valid which the script language lacks.
#[rustfmt::skip]
const OTHERS: &[&str] = &[
    "add", "all", "alter", "any", "authorization", "backup", "break", "browse", "bulk", "cascade", "check",
    "checkpoint", "close", "clustered", "collate", "column", "commit", "compute", "constraint", "contains",
    "containstable", "continue", "current", "current_date", "current_time", "current_timestamp", "current_user",
    "cursor", "database", "dbcc", "deallocate", "default", "delete", "deny", "distinct", "distributed", "double",
    "errlvl", "escape", "except", "exec", "execute", "exit", "external", "fetch", "file", "fillfactor", "for",
    "foreign", "freetext", "freetexttable", "full", "function", "goto", "grant", "group", "having", "holdlock",
    "identity", "identity_insert", "identitycol", "index", "intersect", "into", "kill", "lineno", "merge", "national",
    "nocheck", "nonclustered", "of", "off", "offsets", "open", "opendatasource", "openquery", "openrowset", "openxml",
    "option", "over", "percent", "pivot", "plan", "proc", "procedure", "public", "raiserror", "read", "readtext",
    "reconfigure", "references", "replication", "restore", "restrict", "return", "revert", "revoke", "right",
    "rollback", "rowcount", "rowguidcol", "rule", "save", "session_user", "setuser", "shutdown", "some", "statistics",
    "system_user", "tablesample", "textsize", "to", "tran", "transaction", "trigger", "truncate", "tsequal", "unique",
    "unpivot", "update", "updatetext", "user", "varying", "view", "waitfor", "while", "with", "within", "writetext",
];

fn is_among(words: &[&str], word: &str) -> bool {
    let initial = word.bytes().next().map(|byte| byte.to_ascii_lowercase());
    let first = words.partition_point(|entry| entry.bytes().next() < initial);
    let mut alike = words[first..].iter().take_while(|entry| entry.bytes().next() == initial);
    alike.any(|entry| entry.eq_ignore_ascii_case(word))
}

pub(crate) fn is_reserved(word: &str) -> bool {
    word.len() > 1 && (is_among(MODELLED, word) || is_unmodelled(word))
}

pub(crate) fn is_unmodelled(word: &str) -> bool {
    is_among(OTHERS, word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lists_are_sorted_for_the_search() {
        assert!(MODELLED.is_sorted() && OTHERS.is_sorted());
        assert!(is_reserved("Current_User") && !is_reserved("value"));
    }
}
