//! Where the server is and how to log in, from an ADO.NET connection string.
//!
//! tiberius has a parser of its own, but it drops unknown keys and refuses text that is not ASCII.

use std::collections::BTreeMap;
use std::env::{self, VarError};
use std::str::FromStr;

use tiberius::{AuthMethod, Config, EncryptionLevel};

const CONNECTION_VARIABLE: &str = "XQDIFF_MSSQL";
const PASSWORD_VARIABLE: &str = "MSSQL_SA_PASSWORD";

/// What `docker-compose.yml` starts. Its certificate is self-signed.
const COMPOSE: &str = "Server=127.0.0.1,1433;User Id=sa;TrustServerCertificate=true";

/// The keys, each with its synonyms. Case and spaces do not count.
const KEYS: [(&str, &[&str]); 9] = [
    ("Server", &["Data Source", "Address", "Addr", "Network Address"]),
    ("User Id", &["UID", "User", "User Name"]),
    ("Password", &["PWD"]),
    ("Database", &["Initial Catalog"]),
    ("Encrypt", &[]),
    ("TrustServerCertificate", &[]),
    ("TrustServerCertificateCA", &[]),
    ("HostNameInCertificate", &[]),
    ("Application Name", &["App"]),
];

/// Keys of other clients. Being no part of a password, they are safe to name wherever they stand.
const FOREIGN_KEYS: [&str; 12] = [
    "ApplicationIntent",
    "Authentication",
    "Command Timeout",
    "Connect Timeout",
    "Connection Timeout",
    "Driver",
    "Integrated Security",
    "MultipleActiveResultSets",
    "Persist Security Info",
    "Pooling",
    "Port",
    "Trusted_Connection",
];

/// A server and the credentials for it. It has no `Debug`, so that it cannot be printed by accident.
#[derive(Clone)]
pub struct Login {
    pub(super) config: Config,
    pub(super) user: String,
    pub(super) database: Option<String>,
    password: String,
}

/// Why there is no usable connection string. No message quotes what could be part of a password.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
enum Problem {
    #[error(
        "is not set: set it to a connection string, or set {PASSWORD_VARIABLE} for the server in docker-compose.yml"
    )]
    Unset,
    #[error("or {PASSWORD_VARIABLE} is not valid Unicode")]
    NotUnicode,
    #[error("has no KEY=VALUE as its part {0}; put a value that holds `;` in quotes")]
    NoPair(usize),
    #[error("has a quote in part {0} that does not close at the end of the value")]
    Quote(usize),
    #[error("has the unknown key `{0}`; the keys are {keys}", keys = known_keys())]
    UnknownKey(String),
    #[error(
        "has an unknown key after the password; put a password that holds `;` in quotes. The keys are {}",
        known_keys()
    )]
    UnknownKeyAfterPassword,
    #[error("lacks a `;` before the password")]
    MisplacedPassword,
    #[error("has `{0}` twice")]
    Repeated(&'static str),
    #[error("has no `{0}`")]
    Missing(&'static str),
    #[error("has a bad `{0}`: expected {1}")]
    Value(&'static str, &'static str),
}

/// Why there is no usable connection string.
#[derive(Debug, thiserror::Error)]
#[error("{CONNECTION_VARIABLE} {0}")]
pub struct BadLogin(#[from] Problem);

type Values = BTreeMap<&'static str, String>;

impl Login {
    pub(in crate::target) fn from_environment() -> Result<Self, BadLogin> {
        let read = |name| match env::var(name) {
            Err(VarError::NotUnicode(_)) => Err(Problem::NotUnicode),
            value => Ok(value.ok().filter(|value| !value.is_empty())),
        };
        Ok(Self::choose(read(CONNECTION_VARIABLE)?.as_deref(), read(PASSWORD_VARIABLE)?)?)
    }

    fn choose(connection: Option<&str>, sa_password: Option<String>) -> Result<Self, Problem> {
        if let Some(connection) = connection {
            return Self::new(values(connection)?);
        }
        let mut values = values(COMPOSE)?;
        values.insert("Password", sa_password.ok_or(Problem::Unset)?);
        Self::new(values)
    }

    fn new(mut values: Values) -> Result<Self, Problem> {
        let mut required = |key| values.remove(key).ok_or(Problem::Missing(key));
        let (server, user, password) = (required("Server")?, required("User Id")?, required("Password")?);
        let (host, port) = address(&server)?;
        let database = values.remove("Database").filter(|name| !name.is_empty());

        let mut config = Config::new();
        config.host(host);
        config.port(port);
        config.authentication(AuthMethod::sql_server(&user, &password));
        config.application_name(values.get("Application Name").map_or("xqdiff", String::as_str));
        if let Some(database) = &database {
            config.database(database);
        }
        secure(&mut config, &values)?;
        // The session keeps the time, since it must also watch for Ctrl-C.
        config.handshake_timeout(None);
        config.command_timeout(None);
        // As in the reference's cells, half a surrogate pair becomes U+FFFD.
        config.lossy_utf16_decoding(true);
        Ok(Self { config, user, database, password })
    }

    /// A message from the server or the driver, without the password.
    pub(super) fn redact(&self, message: &str) -> String {
        if self.password.is_empty() { message.to_owned() } else { message.replace(&self.password, "***") }
    }
}

impl FromStr for Login {
    type Err = BadLogin;

    fn from_str(connection: &str) -> Result<Self, BadLogin> {
        Ok(Self::choose(Some(connection), None)?)
    }
}

fn secure(config: &mut Config, values: &Values) -> Result<(), Problem> {
    let lower_case = |key| values.get(key).map(|value| value.to_ascii_lowercase());
    config.encryption(match lower_case("Encrypt").as_deref() {
        None | Some("true" | "yes" | "mandatory") => EncryptionLevel::Required,
        Some("false" | "no" | "optional") => EncryptionLevel::Off,
        Some("strict") => EncryptionLevel::Strict,
        Some("danger_plaintext") => EncryptionLevel::NotSupported,
        Some(_) => return Err(Problem::Value("Encrypt", "true, false, strict or DANGER_PLAINTEXT")),
    });
    match (lower_case("TrustServerCertificate").as_deref(), values.get("TrustServerCertificateCA")) {
        (None | Some("false" | "no"), None) => {}
        (None | Some("false" | "no"), Some(file)) => config.trust_cert_ca(file),
        (Some("true" | "yes"), None) => config.trust_cert(),
        (_, None) => return Err(Problem::Value("TrustServerCertificate", "true or false")),
        (_, Some(_)) => return Err(Problem::Value("TrustServerCertificate", "false, beside TrustServerCertificateCA")),
    }
    if let Some(name) = values.get("HostNameInCertificate") {
        config.hostname_in_certificate(name);
    }
    Ok(())
}

fn address(server: &str) -> Result<(&str, u16), Problem> {
    let bad = || Problem::Value("Server", "HOST or HOST,PORT; a named instance needs its port");
    let server = server.strip_prefix("tcp:").unwrap_or(server);
    let (host, port) = match server.split_once(',') {
        // Given a port, the name of the instance adds nothing.
        Some((host, port)) => (host.split('\\').next().unwrap_or(host), port.trim().parse().map_err(|_| bad())?),
        None => (server, 1433),
    };
    match host.trim() {
        "." | "(local)" => Ok(("localhost", port)),
        // One colon is HOST:PORT, the spelling of other databases. An IPv6 address has more.
        host if host.is_empty() || host.contains([' ', '=', '\\']) || host.matches(':').count() == 1 => Err(bad()),
        host => Ok((host, port)),
    }
}

fn values(mut text: &str) -> Result<Values, Problem> {
    let mut values = Values::new();
    let mut follows_bare_password = false;
    loop {
        text = text.trim_start_matches(|next: char| next == ';' || next == '\u{FEFF}' || next.is_whitespace());
        if text.is_empty() {
            return Ok(values);
        }
        let part = values.len() + 1;
        let is_key = |name: &str| name.chars().all(|next| next.is_ascii_alphabetic() || " \t_".contains(next));
        let (name, rest) = text.split_once('=').filter(|(name, _)| is_key(name)).ok_or(Problem::NoPair(part))?;
        let is_named = |known: &&str| fold(known) == fold(name);
        let Some(&(key, _)) = KEYS.iter().find(|(key, synonyms)| is_named(key) || synonyms.iter().any(is_named)) else {
            return Err(if follows_bare_password && !FOREIGN_KEYS.iter().any(is_named) {
                Problem::UnknownKeyAfterPassword
            } else {
                Problem::UnknownKey(name.trim().to_owned())
            });
        };
        let (value, rest_after) = value(rest.trim_start()).ok_or(Problem::Quote(part))?;
        if key != "Password" && ["password=", "pwd="].iter().any(|start| fold(&value).contains(start)) {
            return Err(Problem::MisplacedPassword);
        }
        if values.insert(key, value).is_some() {
            return Err(Problem::Repeated(key));
        }
        follows_bare_password = key == "Password" && !rest.trim_start().starts_with(['\'', '"', '{']);
        text = rest_after;
    }
}

/// The value at the start of `text`, and what follows it. In quotes or braces, the closing mark is doubled.
fn value(text: &str) -> Option<(String, &str)> {
    let close = match text.chars().next() {
        Some(quote @ ('\'' | '"')) => quote,
        Some('{') => '}',
        _ => {
            let (value, rest) = text.split_once(';').unwrap_or((text, ""));
            return Some((value.trim_end().to_owned(), rest));
        }
    };
    let (value, rest) = super::footprint::delimited(&text[1..], close)?;
    let rest = rest.trim_start();
    (rest.is_empty() || rest.starts_with(';')).then_some((value, rest))
}

fn fold(name: &str) -> String {
    name.split_whitespace().collect::<String>().to_ascii_lowercase()
}

fn known_keys() -> String {
    KEYS.map(|(key, _)| key).join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn problem(connection: &str) -> Problem {
        Login::choose(Some(connection), None).err().unwrap()
    }

    #[test]
    fn the_default_is_what_compose_starts() {
        let login = Login::choose(None, Some("a;b='c".into())).unwrap();
        assert_eq!((&*login.config.get_addr(), &*login.user, &*login.password), ("127.0.0.1:1433", "sa", "a;b='c"));
        assert_eq!(Login::choose(None, None).err(), Some(Problem::Unset));
    }

    #[test]
    fn keys_have_synonyms_and_values_have_quotes() {
        for (connection, password) in [
            ("Server=db,14;User Id=u;Password= pä=ß ;", "pä=ß"),
            ("data source = tcp:db\\x, 14 ;UID=u;;PWD=' a;''b' ; Trust Server Certificate=Yes\r\n", " a;'b"),
            ("Addr=db,14;User=u;pwd={a;}}};Encrypt=Mandatory", "a;}"),
        ] {
            let login: Login = connection.parse().unwrap();
            assert_eq!((&*login.config.get_addr(), &*login.user, &*login.password), ("db:14", "u", password));
        }
    }

    #[test]
    fn nothing_is_dropped_or_guessed() {
        assert_eq!(problem("Server=db;Pasword=x"), Problem::UnknownKey("Pasword".into()));
        assert_eq!(problem("PWD=x;Connect Timeout=3"), Problem::UnknownKey("Connect Timeout".into()));
        assert_eq!(problem("Server=a;Data Source=b"), Problem::Repeated("Server"));
        assert_eq!(problem("UID=u;PWD=x"), Problem::Missing("Server"));
        for server in ["db:1433", "db\\express", "db,port", "db,70000", ""] {
            assert!(
                matches!(problem(&format!("Server={server};UID=u;PWD=x")), Problem::Value("Server", _)),
                "{server}"
            );
        }
        for setting in ["Encrypt=maybe", "TrustServerCertificate=true;TrustServerCertificateCA=ca.pem"] {
            assert!(matches!(problem(&format!("Server=db;UID=u;PWD=x;{setting}")), Problem::Value(..)), "{setting}");
        }
    }

    #[test]
    fn no_message_quotes_a_piece_of_the_password() {
        for connection in [
            "Server=db;UID=u;PWD=one;secret",
            "Server=db;UID=u;PWD=one;secret=two",
            "Server=db;UID=u;PWD='secret",
            "Server=db;UID=u;PWD='one'secret",
            "Server=db;UID=u PWD=secret",
            "Server=db Password = secret;UID=u",
            "mssql://u:secret@db",
            "mssql://u:secret@db?encrypt=true",
            "Server=db;UID=u;Password:secret=two",
        ] {
            assert!(!problem(connection).to_string().contains("secret"), "{connection}");
        }
    }
}
