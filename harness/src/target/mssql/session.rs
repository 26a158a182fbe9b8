//! One connection, with blocking calls that end at a deadline or on Ctrl-C.

use std::net::ToSocketAddrs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::time::{Duration, Instant};

use futures_util::TryStreamExt;
use tiberius::error::{Error, IoErrorKind};
use tiberius::{Client, Config, QueryItem};
use tokio::net::TcpStream;
use tokio::runtime::Runtime;
use tokio_util::compat::{Compat, TokioAsyncWriteCompatExt};
use xqdiff_reference::{Outcome, Row, ServerError};

use super::cell::{Unreadable, cell};
use crate::target::{ANSWER_LIMIT, Failure, Interrupt};

/// From this severity up, the server closes the connection.
const FATAL: u8 = 20;

/// The errors with which a server refuses a login that no wait will mend.
const BAD_LOGIN: [u32; 7] = [4060, 18452, 18456, 18470, 18486, 18487, 18488];

type Connection = Client<Compat<TcpStream>>;

/// When a call must give up.
#[derive(Clone)]
pub(super) struct Deadline {
    start: Instant,
    limit: Duration,
    interrupt: Interrupt,
}

impl Deadline {
    pub(super) fn after(limit: Duration, interrupt: &Interrupt) -> Self {
        Self { start: Instant::now(), limit, interrupt: interrupt.clone() }
    }

    pub(super) fn check(&self) -> Result<(), Failure> {
        self.interrupt.check(self.start, self.limit)
    }

    fn run<T>(&self, runtime: &Runtime, work: impl Future<Output = T>) -> Result<T, Failure> {
        let watched = async {
            let mut work = pin!(work);
            loop {
                match tokio::time::timeout(Interrupt::POLL, &mut work).await {
                    Ok(done) => return Ok(done),
                    Err(_) => self.check()?,
                }
            }
        };
        catch_unwind(AssertUnwindSafe(|| runtime.block_on(watched)))
            .unwrap_or_else(|_| Err(Failure::Broke("it sent something that made the driver panic".into())))
    }
}

/// After a [`Failure`] it is out of step with the server, and must be dropped: the driver's way to
/// cancel a query is not reliable.
pub(super) struct Session {
    connection: Connection,
    runtime: Runtime,
}

impl Session {
    /// Logs in. A refusal that waiting will not mend is [`Failure::Unreachable`].
    pub(super) fn open(config: &Config, deadline: &Deadline) -> Result<Self, Failure> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(|error| Failure::Broke(error.to_string()))?;
        let connection = deadline.run(&runtime, connect(config.clone()))?.map_err(refusal)?;
        Ok(Self { connection, runtime })
    }

    /// Runs one batch, and adds its rows to those that came before. An answer that the driver
    /// cannot read is unsupported, and leaves the session out of step too.
    pub(super) fn run(&mut self, batch: &str, mut rows: Vec<Row>, deadline: &Deadline) -> Result<Outcome, Failure> {
        match deadline.run(&self.runtime, read(&mut self.connection, batch, &mut rows))? {
            Ok(()) => Ok(Outcome::Rows(rows)),
            Err(Stop::Driver(Error::Server(error))) if error.class() < FATAL => {
                Ok(Outcome::Error { rows, error: ServerError::new(error.code(), error.message()) })
            }
            Err(Stop::Driver(error)) if error.code().is_none() && error.to_string().contains("UTF-16") => {
                Ok(Outcome::Unsupported("half a surrogate pair, where the driver cannot read one".into()))
            }
            Err(Stop::Unreadable(value)) => Ok(Outcome::Unsupported(value.to_string())),
            Err(Stop::Driver(error)) => Err(Failure::Broke(describe(&error))),
            Err(stop @ Stop::TooLong) => Err(Failure::Broke(stop.to_string())),
        }
    }
}

/// Why an answer was not read to a good end.
#[derive(Debug, thiserror::Error)]
enum Stop {
    #[error(transparent)]
    Driver(#[from] Error),
    #[error(transparent)]
    Unreadable(#[from] Unreadable),
    #[error("it sent rows past the answer size limit of {ANSWER_LIMIT} MiB")]
    TooLong,
}

/// Reads item by item, since the driver's own collectors discard the rows before an error.
async fn read(connection: &mut Connection, batch: &str, rows: &mut Vec<Row>) -> Result<(), Stop> {
    let mut stream = connection.simple_query(batch).await?;
    let mut size = 0;
    while let Some(item) = stream.try_next().await? {
        let QueryItem::Row(row) = item else { continue };
        let row = row.cells().map(cell).collect::<Result<Row, _>>()?;
        size += size_of::<Row>() + size_of_val(&*row) + row.iter().flatten().map(String::len).sum::<usize>();
        if size > ANSWER_LIMIT << 20 {
            return Err(Stop::TooLong);
        }
        rows.push(row);
    }
    Ok(())
}

async fn connect(config: Config) -> Result<Connection, Error> {
    let addresses: Vec<_> = config.get_addr().to_socket_addrs()?.collect();
    let socket = TcpStream::connect(addresses.as_slice()).await?;
    socket.set_nodelay(true)?;
    Client::connect(config, socket.compat_write()).await
}

fn refusal(error: Error) -> Failure {
    let cause = describe(&error);
    match error {
        Error::Server(error) if BAD_LOGIN.contains(&error.code()) => Failure::Unreachable(cause),
        Error::Io { kind: IoErrorKind::InvalidData, .. } | Error::Tls(_) if cause.contains("certificate") => {
            // The driver goes on with advice for programmers.
            let cause = cause.split(". To connect anyway").next().unwrap_or_default();
            Failure::Unreachable(format!("{cause}; see TrustServerCertificate and TrustServerCertificateCA"))
        }
        Error::Protocol(_) if cause.contains("encryption level") => {
            Failure::Unreachable("it has no TLS; Encrypt=DANGER_PLAINTEXT connects without".into())
        }
        Error::Io { kind: IoErrorKind::InvalidData, .. } | Error::Tls(_) | Error::Routing { .. } => {
            Failure::Unreachable(cause)
        }
        _ => Failure::Broke(cause),
    }
}

fn describe(error: &Error) -> String {
    match error {
        Error::Server(error) => ServerError::new(error.code(), error.message()).to_string(),
        Error::Io { kind: IoErrorKind::UnexpectedEof, .. } => "it closed the connection".to_owned(),
        Error::Io { message, .. } => message.clone(),
        error => error.to_string(),
    }
}
